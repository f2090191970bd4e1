"""The keys of the step between a file and a page.

They all begin with `upload-`, and stay out of every link (see `assets/js/state/links.js`), as the
key of a file would open all of it to whoever got the link.
"""

from epidash.text.language import N_
from epidash.web.state.keys import Text

PREFIX = "upload-"
UPLOAD_KEY, UPLOAD_NAME, UPLOAD_OPEN = Text("upload-key"), Text("upload-name"), Text("upload-open")
WHERE, FIND, SKIP = Text("upload-where"), Text("upload-find", N_("Search")), Text("upload-skip")
# The first row and column that the grid shows, and whether it has taken the place of the cards.
TOP, LEFT = Text("upload-top", N_("Go to row")), Text("upload-left")
POINTING = Text("upload-pointing")


def answer_key(choice: str) -> Text:
    """The key for one of the reader's choices, such as `sheet` or `decimal`."""
    return Text(PREFIX + choice.replace("_", "-"))
