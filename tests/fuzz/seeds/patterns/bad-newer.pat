patterns 2
