"""Draws all pictures of the docs again: `python docs/scripts`. Needs matplotlib and Chromium."""

import subprocess
import sys
from pathlib import Path

scripts = sorted(Path(__file__).parent.glob("[a-z]*.py"))
failed = [script.name for script in scripts if subprocess.run([sys.executable, str(script)]).returncode]
sys.exit(f"These scripts failed: {', '.join(failed)}" if failed else 0)
