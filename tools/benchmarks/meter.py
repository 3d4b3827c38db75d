"""Count what a function costs on an emulated Arm controller."""

from typing import NamedTuple

from unicorn import UC_HOOK_CODE

THUMB_BIT = 1


class Cost(NamedTuple):
    instructions: int
    stack: int  # bytes


class Meter:
    """A meter of the most instructions and stack that any call of one function takes."""

    def __init__(self, controller, function):
        self.cpu = controller.cpu
        self.entry = controller.symbols[function] & ~THUMB_BIT
        self.sp = controller.register("SP")
        self.lr = controller.register("LR")
        self.instructions = 0
        self.stack = 0
        self.return_address = None
        self.hook = self.cpu.hook_add(UC_HOOK_CODE, self.step)
        self.cpu.ctl_flush_tb()

    def step(self, cpu, address, size, _):
        if address == self.entry:
            self.return_address = cpu.reg_read(self.lr) & ~THUMB_BIT
            self.stack_top = cpu.reg_read(self.sp)
            self.count = 0
        elif address == self.return_address:
            self.return_address = None
        if self.return_address is not None:
            self.count += 1
            self.instructions = max(self.instructions, self.count)
            self.stack = max(self.stack, self.stack_top - cpu.reg_read(self.sp))

    def stop(self):
        self.cpu.hook_del(self.hook)
        assert self.instructions > 0, "the function was never entered"
        return Cost(self.instructions, self.stack)
