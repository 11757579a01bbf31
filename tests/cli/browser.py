"""Headless Chromium, driven through the DevTools protocol on a pair of pipes."""
import base64
import json
import os
import shutil
import subprocess
import zlib

from harness import TIMEOUT, png_chunks

CHROMIUM = shutil.which("chromium")
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
         "--no-proxy-server", "--force-color-profile=srgb", "--window-size=1200,1400",
         "--remote-debugging-pipe"]


class Browser:
    def __init__(self, profile):
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        # Chromium listens on descriptor 3 and answers on 4.
        self.process = subprocess.Popen(
            ["timeout", str(TIMEOUT), "sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh",
             CHROMIUM, *FLAGS, *as_root, f"--user-data-dir={profile}", "about:blank"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.unread, self.calls, self.events, self.session = b"", 0, [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Network", "Log"):
            self.call(f"{domain}.enable")

    def close(self):
        """Chromium quits when its pipe closes."""
        self.process.communicate()

    def receive(self):
        while b"\0" not in self.unread:
            chunk = self.process.stdout.read1()
            if not chunk:
                raise RuntimeError("Chromium has quit")
            self.unread += chunk
        text, self.unread = self.unread.split(b"\0", 1)
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method, **params):
        self.calls += 1
        request = {"id": self.calls, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        self.process.stdin.flush()
        while (answer := self.receive()).get("id") != self.calls:
            pass
        if "error" in answer or "exceptionDetails" in answer["result"]:
            raise RuntimeError(f"{request}: {answer}")
        return answer["result"]

    def events_of(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    def open(self, file):
        self.events.clear()
        loader = self.call("Page.navigate", url=file.as_uri())["loaderId"]
        self.call("Page.setLifecycleEventsEnabled", enabled=True)
        while not any((event["name"], event["loaderId"]) == ("load", loader)
                      for event in self.events_of("Page.lifecycleEvent")):
            self.receive()

    def evaluate(self, script):
        """The value of `script` once two frames have been drawn."""
        expression = ("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
                      f".then(() => {script})")
        answer = self.call("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)
        return answer["result"].get("value")

    def texts(self, selector):
        return self.evaluate(f"[...document.querySelectorAll({selector!r})].map((node) => node.textContent)")

    def place(self, selector, across=0.5, down=0.5):
        """The point of the window that lies at these shares of an element."""
        box = self.evaluate(f"document.querySelector({selector!r}).getBoundingClientRect().toJSON()")
        return {"x": box["x"] + across * box["width"], "y": box["y"] + down * box["height"]}

    def hover(self, place):
        self.call("Input.dispatchMouseEvent", type="mouseMoved", **place)

    def drag(self, start, end):
        self.hover(start)
        for kind, place in [("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)]:
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)

    def click(self, place):
        self.drag(place, place)

    def color_at(self, place):
        """What the screen shows. No PNG filter changes an image's first pixel."""
        clip = {"x": int(place["x"]), "y": int(place["y"]), "width": 1, "height": 1, "scale": 1}
        png = base64.b64decode(self.call("Page.captureScreenshot", clip=clip)["data"])
        data = b"".join(body for name, body in png_chunks(png) if name == b"IDAT")
        return tuple(zlib.decompress(data)[1:4])
