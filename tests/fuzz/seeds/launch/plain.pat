patterns 2
launch
011 11011
100 0111X
