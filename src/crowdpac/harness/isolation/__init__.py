"""Running the user's code where its accidents cannot end the command.

The command has a pool of children. Each child is two processes: a worker, which loads the code and
runs jobs on it, and a keeper, which ends the worker and all that it started.
"""
