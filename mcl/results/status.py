"""What a run says about itself while it goes, as plain JSON data, for `mcl status`."""

from enum import StrEnum
from typing import TYPE_CHECKING, NotRequired, TypedDict

if TYPE_CHECKING:  # it loads the kernels
    from mcl.engine.estimators.digest import Digest


class Stage(StrEnum):
    """The values are kept in status files, and shown as they are."""

    PREPARING = "Preparing"
    EVALUATING = "Evaluating"
    REFINING = "Refining quantiles"
    STORING = "Storing samples"
    RANKING = "Ranking with SALib"
    WRITING = "Writing results"
    REPORTING = "Drawing the report"
    FINISHED = "Finished"


class SavedStatus(TypedDict):
    stage: Stage
    done: int  # base samples, in this stage
    total: int
    seconds_left: NotRequired[float | None]
    error: NotRequired[str]  # what stopped the run
    digest: NotRequired["Digest"]  # the estimates so far
    earlier: NotRequired["Digest"]  # of finished results that are still in the folder, until this run replaces them
