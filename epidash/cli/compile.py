"""`epidash compile`."""

from argparse import ArgumentParser, Namespace

from epidash.web.jobs.kernels import KERNELS, load


def add_arguments(_parser: ArgumentParser) -> None:
    """It has none. `NUMBA_CACHE_DIR` says where the loops are kept."""


def run(_arguments: Namespace) -> None:
    """Compile all loops, and print where they are."""
    for kernel in KERNELS:
        load(kernel)
        print(f"{kernel.module}: {kernel.folder}", flush=True)
