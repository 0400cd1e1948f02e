site_name: mcl
site_description: A Monte Carlo uncertainty engine for technology costs
strict: true
use_directory_urls: false
exclude_docs: generate/
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from another site
markdown_extensions: [fenced_code, tables, toc]
plugins: [search]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Tutorial:
      - tutorial.md
      - glossary.md
  - Recipes:
      - recipes/price-history.md
      - recipes/tables.md
      - recipes/workbook.md
      - recipes/function.md
      - recipes/finance.md
      - recipes/feedback.md
      - recipes/choosing.md
      - recipes/overnight.md
      - recipes/paper.md
      - recipes/other-tools.md
  - How it works:
      - how-it-works/study.md
      - how-it-works/technologies.md
      - how-it-works/plants.md
      - how-it-works/forecasts.md
      - how-it-works/statistics.md
      - how-it-works/validation.md
      - benchmarks.md
      - how-it-works/architecture.md
  - Reference:
      - reference/study-file.md
      - reference/commands.md
      - reference/python.md
      - reference/files.md
      - reference/formats.md
      - reference/limits.md
      - reference/published-values.md
      - upgrading.md
