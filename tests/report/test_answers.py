from mcl.analysis.finished_run import FinishedRun
from mcl.report import answers


def test_shares_that_sum_past_the_whole_are_explained(run):
    """For a · b with a and b uniform on (0, 1), each ST is 4/7 and 1/7 is joint. On (0.2, 1), 6.9% is joint."""
    for low, said in ((0, "The shares overlap, since"), (0.2, "The shares may overlap"), (0.9, "order.")):
        law = f"{{dist: uniform, min: {low}, max: 1}}"
        results = run(f"parameters: {{a: {law}, b: {law}}}\noutputs: {{y: a * b}}", samples=4096)
        drivers = answers.answers(FinishedRun(results._opened), ["y"], 0, [])[1].sentences[0]
        assert said in drivers and ("overlap" in drivers) == (low < 0.9)
