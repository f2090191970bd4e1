"""What the commands say on stderr."""


def printable(text: str) -> str:
    """One line, in which a file's cells cannot steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
