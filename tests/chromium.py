"""Drives a headless Chromium over the pipes of its DevTools protocol, which takes no library and no socket."""

import base64
import json
import os
import select
import shutil
import subprocess
import time

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
PROGRAM = next(filter(None, map(shutil.which, NAMES)), None) if os.name == "posix" else None
PATIENCE = 120
_FLAGS = (
    "--headless --remote-debugging-pipe --no-startup-window --disable-background-networking --disable-component-update "
    "--disable-extensions --disable-dev-shm-usage --use-angle=swiftshader --enable-unsafe-swiftshader "
    "--disable-gpu-compositing --no-proxy-server --password-store=basic --use-mock-keychain"
)


class Browser:
    def __init__(self, profile):
        flags = [*_FLAGS.split(), f"--user-data-dir={profile}", "--host-resolver-rules=MAP * ~NOTFOUND"]
        flags += ["--no-sandbox"] * (os.geteuid() == 0)
        # Chromium reads from descriptor 3 and writes to 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", PROGRAM, *flags]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self._unread, self._calls, self._session, self.events = b"", 0, {}, []
        tab = self.call("Target.createTarget", url="about:blank")["targetId"]
        self._session = self.call("Target.attachToTarget", targetId=tab, flatten=True)
        for domain in ("Page", "Runtime", "Network", "Log"):
            self.call(f"{domain}.enable")

    def close(self):
        self._process.stdin.close()
        try:
            self._process.wait(20)
        finally:
            self._process.kill()
            self._process.stdout.close()

    def call(self, method, **params):
        self._calls += 1
        message = {"id": self._calls, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self._receive()).get("id") != self._calls:
            self.events.append(answer)
        assert "error" not in answer, answer
        return answer["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], PATIENCE)[0], "Chromium does not answer"
            chunk = self._process.stdout.read(1 << 20)
            assert chunk, "Chromium has quit"
            self._unread += chunk
        text, _, self._unread = self._unread.partition(b"\0")
        return json.loads(text)

    def open(self, url, size=(1100, 700), first=""):
        """Loads a page of ours, after running the script `first`, and waits until it has drawn itself."""
        self.call("Page.navigate", url="about:blank")
        self.call(
            "Emulation.setDeviceMetricsOverride", width=size[0], height=size[1], deviceScaleFactor=1, mobile=False
        )
        script = self.call("Page.addScriptToEvaluateOnNewDocument", source=first)
        self.events.clear()
        self.call("Page.navigate", url=url)
        deadline = time.monotonic() + PATIENCE
        while not self.value("document.body?.classList.contains('ready')"):
            assert time.monotonic() < deadline, self.errors
            time.sleep(0.05)
        self.call("Page.removeScriptToEvaluateOnNewDocument", **script)
        self.settle()

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def settle(self):
        self.value("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def texts(self, selector):
        return self.value(f"Array.from(document.querySelectorAll({json.dumps(selector)}), (each) => each.textContent)")

    def drag(self, start, end, button="left"):
        held = {"button": button, "buttons": {"left": 1, "right": 2}[button], "clickCount": 1}
        self.call("Input.dispatchMouseEvent", type="mousePressed", x=start[0], y=start[1], **held)
        if start != end:
            self.call("Input.dispatchMouseEvent", type="mouseMoved", x=end[0], y=end[1], **held)
        self.call("Input.dispatchMouseEvent", type="mouseReleased", x=end[0], y=end[1], **{**held, "buttons": 0})
        self.settle()

    def click(self, place):
        self.drag(place, place)

    def press(self, selector, text=""):
        """Clicks the first element that matches and holds the text."""
        self.click(
            self.value(f"""{{
                const all = Array.from(document.querySelectorAll({json.dumps(selector)}));
                const found = all.find((each) => each.textContent.includes({json.dumps(text)}));
                found.scrollIntoView({{ block: "center" }});
                const box = found.getBoundingClientRect();
                [box.x + box.width / 2, box.y + box.height / 2];
            }}""")
        )

    def enter(self, selector, text):
        self.press(selector)
        self.value("document.activeElement.select()")
        self.call("Input.insertText", text=text)
        self.call("Input.dispatchKeyEvent", type="keyDown", key="Enter", text="\r", windowsVirtualKeyCode=13)
        self.settle()

    def screenshot(self):
        """As PNG."""
        return base64.b64decode(self.call("Page.captureScreenshot", optimizeForSpeed=True)["data"])

    @property
    def errors(self):
        logged = [event for event in self.events if event.get("params", {}).get("entry", {}).get("level") == "error"]
        return logged + [event for event in self.events if event.get("method") == "Runtime.exceptionThrown"]

    @property
    def requests(self):
        sent = [event for event in self.events if event.get("method") == "Network.requestWillBeSent"]
        return [event["params"]["request"]["url"] for event in sent]
