# Several threads on the library at once.
