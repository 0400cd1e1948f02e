"""Private. Excel workbooks, compiled to the graph.

`reading` opens the file and `syntax` parses its formulas. `compiler` follows the outputs back to the inputs, and
`evaluation` turns each formula on the way into `terms`. `self_check` compares those with the saved values, and
`program` copies them into the study's graph. `equations` joins all this to a study.
"""
