"""Programs to read and to run, as with `python3 -m faultline.examples.ranking`. cpu16.bench lies beside them."""
