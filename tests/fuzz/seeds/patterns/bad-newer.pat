patterns 4
