"""Whom a study tells how it is getting on. This one keeps quiet; the command line's shows it."""


class Progress:
    def note(self, text: str) -> None: ...

    def step(self, heading: str) -> None: ...

    def search(self, stage: str, cost: float, bound: float) -> None: ...

    def point(self, done: int, total: int) -> None:
        self.step(f"{done + 1:,} of {total:,}")
