"""What goes beyond the paper: the frugal learner, sort and search, and label-only baselines."""
