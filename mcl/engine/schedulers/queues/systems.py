"""What differs between SLURM and PBS: their commands, and how they describe a job."""

import abc
import re
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

_ANSWER_SECONDS = 60


class Refused(Exception):
    """The queue did not take a job. The message is its reason."""


@dataclass(frozen=True)
class JobState:
    name: str
    reason: str = ""
    has_ended: bool = False
    can_never_start: bool = False

    def __str__(self) -> str:
        return f"{self.name} ({self.reason})" if self.reason else self.name


GONE = JobState("no longer in the queue", has_ended=True)


def _call(*command: str) -> subprocess.CompletedProcess[str]:
    """Run a command out of reach of Ctrl-C, which could otherwise lose the id of a job just submitted."""
    try:
        return subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_ANSWER_SECONDS,
            start_new_session=True,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return subprocess.CompletedProcess(command, 1, "", str(error))


class System(abc.ABC):
    submit_command: str
    cancel_command: str

    def submit(self, script: str) -> str:
        """Submit a job script, and return the job's id."""
        with tempfile.NamedTemporaryFile("w", suffix=".sh", encoding="utf-8") as file:
            file.write(script)
            file.flush()
            answer = _call(self.submit_command, file.name)
        # A site may print a notice first, and put numbers in it.
        job_id = re.search(r"(?m)^(?:Submitted batch job )?([0-9]+)(?:[.;]\S+| on cluster \S+)?$", answer.stdout)
        job_id = job_id or re.search(r"([0-9]+)", answer.stdout)
        if answer.returncode or not job_id:
            raise Refused((answer.stderr + answer.stdout).strip() or f"{self.submit_command} gave no job id.")
        return job_id[1]

    def cancel(self, job_id: str) -> None:
        _call(self.cancel_command, job_id)

    @abc.abstractmethod
    def states(self, job_ids: Sequence[str]) -> dict[str, JobState] | None:
        """The states of those jobs that the queue knows. None if it does not answer."""

    @abc.abstractmethod
    def log_of(self, job_id: str) -> Path | None:
        """Where a job's standard error goes, if the queue still knows."""


class Slurm(System):
    submit_command = "sbatch"
    cancel_command = "scancel"
    _ENDED = re.compile("BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT")
    _LASTING_REASONS = re.compile(  # those about the job itself, which waiting does not cure
        r"Partition(Time|Node)Limit|PartitionConfig|BadConstraints|DependencyNeverSatisfied|Invalid(Account|QOS)"
        r"|(Account|QOS)NotAllowed|(Assoc|QOS)Max\w+PerJob\w*|QOSMin\w+"
    )

    def states(self, job_ids: Sequence[str]) -> dict[str, JobState] | None:
        answer = _call("squeue", "--noheader", "--states=all", "--format=%i|%T|%P|%r", f"--jobs={','.join(job_ids)}")
        if answer.returncode:
            return {} if "Invalid job id" in answer.stderr else None
        rows = re.findall(r"(?m)^([0-9]+)\|(\w+)\|([^|]*)\|(.*)$", answer.stdout)
        return {job_id: self._state(*fields) for job_id, *fields in rows}

    def _state(self, name: str, partitions: str, reason: str) -> JobState:
        # With several partitions, the reason is about only one of them.
        is_lasting = "," not in partitions and bool(self._LASTING_REASONS.fullmatch(reason))
        return JobState(
            name,
            reason="" if reason == "None" else reason,
            has_ended=bool(self._ENDED.fullmatch(name)),
            can_never_start=name == "PENDING" and is_lasting,
        )

    def log_of(self, job_id: str) -> Path | None:
        found = re.search(r"(?m)^\s*StdErr=(.+)$", _call("scontrol", "show", "job", job_id).stdout)
        return Path(found[1].replace("%J", job_id)) if found else None


class Pbs(System):
    submit_command = "qsub"
    cancel_command = "qdel"
    _NAMES = {"Q": "queued", "R": "running", "H": "held", "W": "waiting", "E": "exiting"}  # noqa: RUF012
    _ENDED = ("F", "C")  # PBS Pro's letter, and Torque's

    def __init__(self) -> None:
        self._logs: dict[str, Path] = {}  # since qstat forgets a job as soon as it ends

    def states(self, job_ids: Sequence[str]) -> dict[str, JobState] | None:
        answer = _call("qstat", "-f", *job_ids)
        found = {}
        for line in answer.stderr.splitlines():
            if re.search("Unknown Job Id|Job has finished", line) and (job_id := re.search("[0-9]+", line)):
                found[job_id[0]] = GONE
        unwrapped = answer.stdout.replace("\n\t", "")
        for job_id, block in re.findall(r"(?ms)^Job Id: ([0-9]+)(.*?)(?=^Job Id:|\Z)", unwrapped):
            fields = dict(re.findall(r"(?m)^\s+(\w+) = (.*)$", block))
            found[job_id] = self._state(fields.get("job_state", ""), fields.get("comment", ""))
            if "Error_Path" in fields:
                self._logs[job_id] = Path(fields["Error_Path"].split(":", 1)[-1])  # written HOST:PATH
        return found if found or not answer.returncode else None

    def _state(self, letter: str, comment: str) -> JobState:
        if letter in self._ENDED:
            return JobState("finished", comment, has_ended=True)
        return JobState(self._NAMES.get(letter, letter), comment, can_never_start=comment.startswith("Can Never Run"))

    def log_of(self, job_id: str) -> Path | None:
        log = self._logs.get(job_id)
        if log and log.is_dir():  # PBS chooses the name within a folder
            return next(log.glob(f"{job_id}.*ER"), log)
        return log


SYSTEMS: dict[str, type[System]] = {"slurm": Slurm, "pbs": Pbs}
