unit_tests += ['diag/result/ranking']
