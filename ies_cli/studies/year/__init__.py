"""A case in; a plan, or the days for a study, that hold on the real year."""
