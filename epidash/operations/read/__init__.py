"""The operation `read`: from a bundled name, a file or a DataFrame to an outbreak's series."""

from epidash.operations.read.request import ReadRequest, parse_where, read
from epidash.operations.read.result import ReadResult

__all__ = ["ReadRequest", "ReadResult", "parse_where", "read"]
