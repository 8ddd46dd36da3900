-- What a person at the ADVANTAGE touches and hears, for `run --window`.

local keyboard = require "keyboard"

-- The pad's digits move the cursor with SHIFT.
local keys = { Up = "PAD8", Down = "PAD2", Left = "PAD4", Right = "PAD6", Home = "PAD5" }
for number = 1, 15 do
  keys["F" .. number] = "F" .. number
end

return {
  type = keyboard.type,
  strike = function(key, with)
    keyboard.strike(key, { shift = with.shift or key:find("^PAD") ~= nil, ctrl = with.ctrl })
  end,
  keys = keys,
  reset = require("machine").press_reset,
  speaker = "/SPEAKER",
  probes = "ADR[0:15],DATA[0:7],/MREQ,/IORQ,/RD,/WR,/M1,/WAIT",
}
