-- Presses the ADVANTAGE's keys. docs/advantage-keyboard.md has their names.
--
--   require("keyboard").type("DIR\r")

-- `hold` is longer than North Star's firmware takes to scan every key. Ours needs only 7 ms.
local keyboard = { hold = "20ms" }

-- The matrix, from column 0 and row 0. No key is at a "none".
local COLUMNS = {
  "none none CONTROL SHIFT CURSOR_LOCK CMND ALL_CAPS RIGHT_SHIFT",
  "none PAD6 PAD3 ENTER PAD, none PAD9 none",
  "~ PAD4 RETURN PAD1 PAD- PAD7 F2 none",
  "PAD8 PAD5 PAD2 PAD. F1 ESC | PAD0",
  "5 o k m F12 0 F8 z",
  "4 e a l F7 p F13 ,",
  "2 q [ none F5 = F15 none",
  "- none w ; F14 3 F6 .",
  "t f g c F10 y 7 v",
  "9 r j s F9 i 6 n",
  "u d b x F11 h 8 SPACE",
  "DELETE ] TAB ' F3 1 F4 /",
}

-- North Star's firmware does not believe that a key is up until this long after it went down.
local LOCKOUT = sim.time("100ms")

local matrix = sim.part("KEYS")
local places, pressed_at = {}, {}
for column, names in ipairs(COLUMNS) do
  local row = 0
  for name in names:gmatch("%S+") do
    places[name] = name ~= "none" and { column = column - 1, bit = 1 << row } or nil
    row = row + 1
  end
end

-- For each character, its key and modifiers.
local strokes = {
  ["\r"] = { "RETURN" },
  ["\t"] = { "TAB" },
  ["\27"] = { "ESC" },
  [" "] = { "SPACE" },
  ["\127"] = { "DELETE" },
  ["\29"] = { "]", CONTROL = true },
}
for key, shifted in ("1!2@3#4$5%6^7&8*9(0)-_=+[{]};:'\",<.>/?|`~\\"):gmatch("(.)(.)") do
  strokes[key], strokes[shifted] = { key }, { key, SHIFT = true }
end
for key, code in pairs({ ["2"] = "\0", ["~"] = "\28", ["6"] = "\30", ["-"] = "\31" }) do
  strokes[code] = { key, SHIFT = true, CONTROL = true }
end
for number = 1, 26 do
  local key, control = string.char(0x60 + number), string.char(number)
  strokes[key], strokes[key:upper()] = { key }, { key, SHIFT = true }
  strokes[control] = strokes[control] or { key, CONTROL = true }
end

local function place_of(key)
  return places[key] or error(("no key is named %q"):format(tostring(key)), 3)
end

function keyboard.press(key)
  local place = place_of(key)
  matrix:poke(place.column, matrix:peek(place.column) & ~place.bit)
  pressed_at[key] = sim.now()
end

function keyboard.release(key)
  local place = place_of(key)
  matrix:poke(place.column, matrix:peek(place.column) | place.bit)
end

local function wait_until_up(key)
  local left = (pressed_at[key] or -LOCKOUT) + LOCKOUT - sim.now()
  if left > 0 then
    sim.wait(left)
  end
end

function keyboard.tap(key)
  place_of(key)
  wait_until_up(key)
  keyboard.press(key)
  sim.wait(keyboard.hold)
  keyboard.release(key)
end

local function is_down(key)
  return matrix:peek(places[key].column) & places[key].bit == 0
end

local function set_modifiers(stroke)
  local moved = false
  for _, key in ipairs({ "SHIFT", "CONTROL" }) do
    if (stroke[key] or false) ~= is_down(key) then
      moved = true
      keyboard[stroke[key] and "press" or "release"](key)
    end
    if stroke[1] and not stroke[key] then
      wait_until_up(key)
    end
  end
  if moved then
    sim.wait(keyboard.hold)
  end
end

-- `with` may have `shift` and `ctrl`.
function keyboard.strike(key, with)
  set_modifiers({ key, SHIFT = with and with.shift, CONTROL = with and with.ctrl })
  keyboard.tap(key)
  set_modifiers({})
end

function keyboard.type(text)
  for character in text:gmatch(".") do
    assert(strokes[character], ("no key gives the code %02x"):format(character:byte()))
  end
  for character in text:gmatch(".") do
    set_modifiers(strokes[character])
    keyboard.tap(strokes[character][1])
  end
  set_modifiers({})
end

return keyboard
