# For scripts/benchmark; it is no test.
executable('time_good', 'time_good.c', c_args: cc.get_supported_arguments('-march=native'), dependencies: faultline_dep)
executable('time_calls', 'time_calls.c', dependencies: faultline_dep)
