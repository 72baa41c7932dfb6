# Inputs at and past each limit.
