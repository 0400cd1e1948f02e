"""The histories of one or more tables together, for pooling and hindcasts."""

from dataclasses import dataclass

from mcl.errors import Place, refusal

from .reading import RUN, History, HistoryPanel


@dataclass(frozen=True)
class Collection:
    """One panel for each file."""

    panels: list[HistoryPanel]

    @property
    def place(self) -> Place:
        first = self.panels[0].place
        others = len(self.panels) - 1
        return Place(f"{first.source} and {others} more") if others else first

    @property
    def steps(self) -> list[str]:
        return list(dict.fromkeys(step for panel in self.panels for step in panel.steps))

    @property
    def skipped(self) -> list[dict[str, int | str]]:
        """Each skipped line with its reason, and with its file if there are several."""
        found: list[dict[str, int | str]] = []
        for panel in self.panels:
            file = {"file": panel.place.source} if len(self.panels) > 1 else {}
            found += [{**file, "line": line, "reason": reason} for line, reason in sorted(set(panel.skipped))]
        return found

    def unbroken(self, shortest: int) -> list[History]:
        """Return each technology's longest run of consecutive years with rising cumulative production."""
        longest = max(panel.longest_run() for panel in self.panels)
        if longest < shortest:
            raise refusal(self.place, f"too few points: this needs {shortest} {RUN}, and the most is {longest}.")
        return [history for panel in self.panels for history in panel.unbroken(shortest)]
