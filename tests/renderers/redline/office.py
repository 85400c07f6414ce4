"""Have LibreOffice accept, then reject, every change in Word files. Run by a Python that has `uno`.

Usage: office.py SOFFICE PROFILE FILE... For each X.docx it writes X.new.docx and X.old.docx.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

COMMANDS = {"new": ".uno:AcceptAllTrackedChanges", "old": ".uno:RejectAllTrackedChanges"}


def connect(address, office):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(600):
        try:
            return resolver.resolve(f"uno:{address}StarOffice.ComponentContext")
        except NoConnectException:
            if office.poll() is not None:
                break
            time.sleep(0.2)
    raise SystemExit("LibreOffice did not start")


def main(soffice, profile, *files):
    address = f"pipe,name=inforce{os.getpid()};urp;"
    options = ["--headless", "--norestore", f"-env:UserInstallation={Path(profile).as_uri()}", f"--accept={address}"]
    office = subprocess.Popen([soffice, *options], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    services = connect(address, office).ServiceManager
    desktop = services.createInstance("com.sun.star.frame.Desktop")
    try:
        dispatcher = services.createInstance("com.sun.star.frame.DispatchHelper")
        for path in map(Path, files):
            for side, command in COMMANDS.items():
                document = desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, ())
                dispatcher.executeDispatch(document.CurrentController.Frame, command, "", 0, ())
                word = PropertyValue(Name="FilterName", Value="MS Word 2007 XML")
                document.storeToURL(path.with_suffix(f".{side}.docx").as_uri(), (word,))
                document.close(True)
    finally:
        desktop.terminate()
        office.wait(60)


if __name__ == "__main__":
    main(*sys.argv[1:])
