-- What a person at the Attache touches, for `run --window`. Our host has no reset button and no speaker.

local keyboard = require "keyboard"

return {
  type = keyboard.type,
  strike = keyboard.strike,
  keys = { Up = keyboard.UP, Down = keyboard.DOWN, Left = keyboard.LEFT, Right = keyboard.RIGHT },
  probes = "A[0:15],D[0:7],/MREQ,/IORQ,/RD,/WR,/M1,/WAIT",
}
