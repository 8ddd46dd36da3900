-- What a person at the Z-100 touches and hears, for `run --window`.

local keyboard = require "keyboard"

local CTRL_AND_RESET, ALL_UP = 0xfa, 0xff

return {
  type = keyboard.type,
  strike = keyboard.strike,
  -- By the manual's down codes. Insert is I CHR, End is HELP, Page Up is F0, Page Down I LINE,
  -- and Scroll Lock BREAK.
  keys = {
    Up = 0x3b, Down = 0x3a, Right = 0x33, Left = 0x3f, Home = 0x37,
    Insert = 0x2e, End = 0x46, PageUp = 0x27, PageDown = 0x2f, ScrollLock = 0x47,
    F1 = 0x26, F2 = 0x25, F3 = 0x24, F4 = 0x23, F5 = 0x22, F6 = 0x21,
    F7 = 0x20, F8 = 0x29, F9 = 0x2a, F10 = 0x2b, F11 = 0x2c, F12 = 0x2d,
  },
  reset = function()
    local modifiers = sim.part("MODIFIERS")
    modifiers:poke(0, CTRL_AND_RESET)
    sim.wait("5ms")
    modifiers:poke(0, ALL_UP)
  end,
  speaker = "/SPEAKER",
  probes = "A[0:23],DI[0:7],DO[0:7],pSYNC,pDBIN,pWR*,sMEMR,sINP,sOUT,RDY,88SELD",
}
