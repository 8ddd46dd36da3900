-- What a person at the 380Z touches, for `run --window`.

local machine = require "machine"

-- The port holds one key, and a program may take a frame or two to fetch it.
local KEY_GAP = "20ms"

return {
  type = function(text)
    machine.type(text, KEY_GAP)
  end,
  reset = machine.press_reset,
  probes = "BA[0:15],BD[0:7],/BMREQ,/BIORQ,/BRD,/BWR,/BM1,/BWAIT",
}
