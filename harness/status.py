"""What can become of a run."""

from typing import Literal

Status = Literal["ok", "timeout", "memout", "crash", "invalid", "skipped"]
