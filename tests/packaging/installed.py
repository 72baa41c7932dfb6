"""A test that has faultline installed in its folder."""

import os
import subprocess

from command import FAULTLINE, TIMEOUT, CommandTest


class InstalledTest(CommandTest):
    def setUp(self):
        super().setUp()
        root = self.folder / "root"
        self.tool("meson", "install", "-C", FAULTLINE.parent, "--no-rebuild", "--quiet", "--destdir", root)
        package, = root.rglob("faultline.pc")
        command, = root.rglob("bin/faultline")
        self.prefix, self.lib = command.parent.parent, package.parent.parent
        package.write_text(f"prefix={self.prefix}\n" + package.read_text().partition("\n")[2])
        self.env = {**os.environ, "PATH": f"{command.parent}:{os.environ['PATH']}",
                    "PKG_CONFIG_PATH": str(package.parent), "LD_LIBRARY_PATH": str(self.lib)}

    def shell(self, script):
        done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=self.folder, env=self.env, text=True,
                              timeout=TIMEOUT, stdin=subprocess.DEVNULL, capture_output=True)
        self.assertEqual(done.returncode, 0, f"{script}\n{done.stdout}{done.stderr}")
        return done.stdout
