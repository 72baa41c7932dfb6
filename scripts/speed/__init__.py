"""What the benchmark scripts share (circuits, command_line, fan, markdown, measure), and their larger tables."""
