-- What the window's keys and the console's commands do. The program calls each function of `live` as a task.

local host = ...
local live = {}

local panel = {}

local function tell(...)
  host.tell(string.format(...))
end

-- An error's text, without a place in a module that the user did not write.
local function plainly(problem)
  return (tostring(problem):gsub("^.-%.lua:%d+: ", ""))
end

---- The panel ----

function live.read_panel(path)
  panel = path and dofile(path) or {}
  assert(type(panel) == "table", "panel.lua must return a table")
  return panel.speaker, panel.probes
end

-- A board takes keys at its own pace, so they wait in line.
local waiting = {}

local function in_turn(action, ...)
  table.insert(waiting, table.pack(action, ...))
  if #waiting > 1 then
    return
  end
  while #waiting > 0 do
    local fine, problem = pcall(table.unpack(waiting[1], 1, waiting[1].n))
    if not fine then
      tell("%s", plainly(problem))
    end
    table.remove(waiting, 1)
  end
end

local told = {}

local function has(field, what)
  if not panel[field] and not told[field] then
    told[field] = true
    tell("this board has no %s: there is no `%s` in a panel.lua beside it", what, field)
  end
  return panel[field]
end

function live.type(text)
  if has("type", "keyboard") then
    in_turn(panel.type, text)
  end
end

-- Most keys with no character, such as Shift alone, mean nothing to a board.
function live.key(name)
  local key = panel.keys and panel.keys[name:match("[^+]*.$")]
  if key then
    in_turn(panel.strike, key, { shift = name:find("Shift%+") ~= nil, ctrl = name:find("Ctrl%+") ~= nil })
  end
end

-- It does not wait behind keys, which a crashed board may never take.
function live.reset()
  if has("reset", "reset button") then
    panel.reset()
  end
end

---- Disks ----

local spares, last_drive = {}, "0"

function live.add_spare(path)
  table.insert(spares, path)
end

-- The disk that comes out goes to the end of the spares. With none, it is all that happens.
local function swap(number, path)
  local fine, problem = pcall(function()
    local drive = sim.part(host.drive("disk" .. number))
    local old = drive:disk()
    if path then
      drive:insert(path)
    else
      drive:eject()
    end
    table.insert(spares, old)
  end)
  if fine then
    last_drive = number
    tell("drive %s %s", number, path and "has " .. path or "is empty")
  else
    tell("drive %s: %s", number, plainly(problem))
  end
  return fine
end

function live.change_disk(number)
  local path = table.remove(spares, 1)
  if not swap(number, path) then
    table.insert(spares, path)
  end
end

function live.insert_disk(path)
  swap(last_drive, path)
end

---- The console ----

local HELP = [[
run("1ms")             runs for that time; run() until the script ends, or Ctrl-C
net("CLK"):rising()    runs until that edge; also :falling() and :change(), each with a timeout if you like
net("A[0:7]"):get()    reads a net, a pin or a bus; :levels() shows Z and X
net("RDY"):force(0)    overrides its drivers; :drive(0) is one more of them, and :release() ends either
why("RDY")             prints the causes of its last edge; why("RDY", 3) only three
sim                    has the rest of the scripts' API
quit()                 ends the run]]

local commands = { net = sim.net, part = sim.part, now = sim.now, quit = sim.stop }

function commands.help()
  print(HELP)
end

function commands.run(time)
  if time then
    sim.wait(time)
  else
    host.join_script()
  end
end

function commands.why(name, depth)
  assert(type(name) == "string", 'expected the name of a net, as in why("CLK")')
  assert(depth == nil or math.type(depth) == "integer" and depth > 0, "expected a depth of 1 or more")
  sim.net(name)
  host.why(name, depth or 0)
end

-- The script's globals are there too, and come first.
local environment = setmetatable({}, {
  __index = function(_, name)
    local value = _G[name]
    if value == nil then
      return commands[name]
    end
    return value
  end,
  __newindex = _G,
})

local function compile(text)
  return load("return " .. text, "=console", "t", environment) or load(text, "=console", "t", environment)
end

function live.needs_more(text)
  local chunk, problem = load(text, "=console", "t")
  return not chunk and not compile(text) and problem:find("<eof>$") ~= nil
end

local function show(fine, ...)
  if not fine then
    tell("%s", (tostring((...)):gsub("^.-live%.lua:%d+: ", "")))
  elseif select("#", ...) > 0 then
    print(...)
  end
end

function live.enter(text)
  local chunk = compile(text)
  if chunk then
    show(pcall(chunk))
  else
    show(load(text, "=console", "t"))
  end
end

return live
