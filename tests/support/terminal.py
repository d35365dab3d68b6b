"""Runs a command in a pseudo-terminal, follows some steps, and prints what it saw as JSON.

A step is ["wait", text], ["type", keys] or ["signal", name].
"""

import fcntl, json, os, pty, select, signal, subprocess, sys, termios, time

steps, command = json.loads(sys.argv[1]), sys.argv[2:]
master, slave = pty.openpty()
before = termios.tcgetattr(master)
child = subprocess.Popen(
    command, stdin=slave, stdout=slave, stderr=slave, start_new_session=True,
    preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
)
seen, screens = b"", []


def wait(is_done):
    global seen
    deadline = time.time() + 40
    while not is_done():
        if time.time() > deadline:
            child.kill()
            sys.exit(f"Gave up after {screens} at:\n{seen.decode()}")
        if select.select([master], [], [], 0.05)[0]:
            seen += os.read(master, 65536)


for kind, value in steps:
    if kind == "type":
        os.write(master, value.encode())
    elif kind == "signal":
        child.send_signal(getattr(signal, value))
    else:
        wait(lambda: value.encode() in seen)
        screen, _, seen = seen.partition(value.encode())
        screens.append(screen.decode())
wait(lambda: child.poll() is not None)
is_sane = termios.tcgetattr(master) == before
print(json.dumps({"screens": screens, "code": child.returncode, "isSane": is_sane}))
