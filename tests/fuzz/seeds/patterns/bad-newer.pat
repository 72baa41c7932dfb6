patterns 3
