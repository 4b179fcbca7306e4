"""What a program prints for a terminal, as plain text."""

import re

# Titles and links, then colours and movements, then the short escapes, then single control characters.
_CODE = re.compile(
    r"\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)|\x1b\[[0-?]*[ -/]*[@-~]|\x1b[ -/]*[0-~]|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]"
)


def without_terminal_codes(text: str) -> str:
    """Strip the codes. Where carriage returns overwrite a line, as in a progress bar, keep its last state."""
    return "\n".join(line.rstrip("\r").rpartition("\r")[2] for line in _CODE.sub("", text).split("\n"))
