subdir('scan_bridge')
