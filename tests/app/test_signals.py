"""A signal during output to a file leaves a whole file, and no temporary one."""

import os
import signal
import subprocess
import unittest

from command import ANIMALS, PATIENCE, RHOPATH, ZOO, CommandTest, with_faults

COMMANDS = [
    ["load", "-d", ZOO, "-o", "out"],
    ["closure", "-d", ZOO, "-o", "out"],
    ["query", "-d", ZOO, "-o", "out", ANIMALS],
    ["compare", "-d", ZOO, "--chart", "out", ANIMALS],
]


class Signals(CommandTest):
    def interrupt(self, wrapper: list[str], command: list[str], status: int) -> bytes:
        """Returns what the file holds afterwards."""
        self.write("out", "old")
        done = subprocess.run([*wrapper, RHOPATH, *command], cwd=self.folder, capture_output=True,
                              timeout=PATIENCE, check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertEqual(os.listdir(self.folder), ["out"], command)
        return (self.folder / "out").read_bytes()

    def test_just_before_the_rename(self) -> None:
        whole = self.interrupt([], COMMANDS[0], 0)
        for named in (["NO_TMPFILE=1"], list[str]()):
            for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
                wrapper = with_faults(f"SIGNAL_IN_FSYNC={number:d}", *named)
                # Cancelling the snapshot's writer races with its last step.
                self.assertIn(self.interrupt(wrapper, COMMANDS[0], -number), [b"old", whole])
                for command in COMMANDS[1:]:
                    self.assertEqual(self.interrupt(wrapper, command, -number), b"old")

    def test_even_a_kill_leaves_nothing(self) -> None:
        wrapper = with_faults(f"SIGNAL_IN_FSYNC={signal.SIGKILL:d}")
        for command in COMMANDS:
            self.assertEqual(self.interrupt(wrapper, command, -signal.SIGKILL), b"old")

    def test_the_time_limit_leaves_nothing(self) -> None:
        wrapper = with_faults(f"SIGNAL_IN_FSYNC={signal.SIGALRM:d}", "NO_TMPFILE=1")
        for command in COMMANDS:
            self.interrupt(wrapper, [*command, "--timeout", "2m"], 3)

    def test_an_ignored_signal_stays_ignored(self) -> None:
        wrapper = with_faults(f"SIGNAL_IN_FSYNC={signal.SIGHUP:d}", "NO_TMPFILE=1")
        for command in COMMANDS:
            self.assertNotEqual(self.interrupt([*wrapper, "nohup"], command, 0), b"old")

    def test_while_waiting_for_input(self) -> None:
        os.mkfifo(self.folder / "slow.nt")
        command = [*with_faults("NO_TMPFILE=1"), RHOPATH, "closure", "-d", "slow.nt", "-o", "out"]
        with subprocess.Popen(command, cwd=self.folder) as process:
            with open(self.folder / "slow.nt", "wb"):
                self.assertEqual(len(os.listdir(self.folder)), 2)
                process.terminate()
                self.assertEqual(process.wait(PATIENCE), -signal.SIGTERM)
        self.assertEqual(os.listdir(self.folder), ["slow.nt"])


if __name__ == "__main__":
    unittest.main()
