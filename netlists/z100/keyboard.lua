-- Presses the Z-100's keys. A key's number is its code in the encoder's event mode.
--
--   require("keyboard").type("dir\r")

local keyboard = { FAST_REPEAT = 0x60, CAPS_LOCK = 0x61, CTRL = 0x63, SHIFT = 0x64 }

local keys, modifiers, encoder = sim.part("KEYS"), sim.part("MODIFIERS"), sim.part("U204")
local MODIFIER_ROWS = { [keyboard.CTRL] = 0, [keyboard.SHIFT] = 1, [0x62] = 1 }
local PAGE, KINDS, LAST_CHARACTER_KIND = 128, 4, 2
-- Longer than the 5 ms that the encoder may take to believe a key.
local HOLD = "6ms"

local function move(matrix, column, row, up)
  matrix:poke(column, matrix:peek(column) & ~(1 << row) | up << row)
end

local function move_key(key, up)
  move(keys, key // 8, key % 8, up)
  if MODIFIER_ROWS[key] then
    move(modifiers, 0, MODIFIER_ROWS[key], up)
  end
end

function keyboard.press(key)
  move_key(key, 0)
end

function keyboard.release(key)
  move_key(key, 1)
end

-- The key that gives this code with the fewest modifiers, and whether it needs SHIFT and CTRL.
local function find(code)
  for address = 0, KINDS * PAGE - 1 do
    local key, page = address % PAGE, address // PAGE
    local kind = encoder:peek(KINDS * PAGE + key)
    if kind > 0 and kind <= LAST_CHARACTER_KIND and encoder:peek(address) == code then
      return key, { shift = page & 1 == 1, ctrl = page & 2 == 2 }
    end
  end
  error(("no key gives the code %02x"):format(code), 3)
end

-- `with` may have `shift` and `ctrl`.
function keyboard.strike(key, with)
  for _, up in ipairs({ 0, 1 }) do
    if with and with.shift then
      move_key(keyboard.SHIFT, up)
    end
    if with and with.ctrl then
      move_key(keyboard.CTRL, up)
    end
    move_key(key, up)
    sim.wait(HOLD)
  end
end

function keyboard.type(text)
  for index = 1, #text do
    keyboard.strike(find(text:byte(index)))
  end
end

return keyboard
