-- `run --window`, on a small board. tests/long/windows.lua has the machines.

local harness, desktop = require "harness", require "desktop"
local equal, contains, exits = harness.equal, harness.contains, harness.exits

local BOARD = [[
Y1 OSC    freq=1kHz out=TONE
U1 74LS00 1=TONE 2=GATE 3=SPEAKER
R1 PULLDOWN NET=GATE
D0 FLOPPY-5.25 socket=disk0
]]

local PANEL = [[
local function say(...) print(...) io.stdout:flush() end
return {
  type = function(text)
    assert(text ~= "?", "no such key")
    sim.wait("1ms")
    io.write(("%02x "):format(text:byte()))
  end,
  keys = { F1 = "first" },
  strike = function(key, with) say(key, with.shift) end,
  reset = function()
    sim.net("GATE"):drive(1) sim.wait("100ms") sim.net("GATE"):release() sim.wait("200ms") say("reset")
  end,
  speaker = "SPEAKER",
}
]]

local function board(...)
  harness.write("panel.lua", PANEL)
  return { harness.write("board.wire", BOARD), "--engine", "reference", ... }
end

harness.test("keys reach the panel in order, and Alt's do not", function()
  local result = exits(desktop.run(board(), [[
    xdotool type 'aB?!'; xdotool key Return BackSpace ctrl+c alt+x Delete Left shift+F1
    await 'grep -q first out'; xdotool key alt+q
  ]]), 0)
  equal(result.stdout, "61 42 21 0d 08 03 7f first\ttrue\n")
  contains(result.stderr, "no such key")
end)

harness.test("a tone has its pitch and its length", function()
  local result, folder = desktop.run(board(), [[
    xdotool key alt+r; await 'grep -q reset out'
    await 'test $(tr -d "\000" <sound.raw | wc -c) -gt 9600'; xdotool key alt+q
  ]])
  exits(result, 0)
  local sound, rises, before = harness.read(folder .. "/sound.raw"), {}, 0
  for at = 1, #sound - 1, 2 do
    local sample = string.unpack("=i2", sound, at)
    rises[#rises + 1] = sample - before > 2000 and at // 2 - (rises[#rises] or -9) > 2 and at // 2 or nil
    before = sample
  end
  assert(math.abs(#rises - 100) <= 1, #rises .. " cycles")
  -- A busy machine may leave a gap.
  local whole = 0
  for index = 2, #rises do
    whole = whole + (math.abs(rises[index] - rises[index - 1] - 48) <= 1 and 1 or 0)
  end
  assert(whole >= 95, whole .. " cycles of 48 samples")
end)

harness.test("it pauses, dumps what came last, and changes disks", function()
  local spare = harness.write("spare.img", ("\xe5"):rep(163840))
  local result, folder = desktop.run(board("--last", "10ms", "--probe", "TONE", "--spare-disk", spare), [[
    await 'title | grep -q " - 0\.[1-9].*real time\| - [1-9].*real time"'
    xdotool key alt+p; await 'title | grep -q paused'
    touch wirewrap-1.fst; xdotool key alt+w alt+0 alt+0 alt+0 alt+3; await 'grep -q "drive 3" err'
    fst2vcd wirewrap-2.fst >dump.vcd; xdotool key alt+q
  ]])
  exits(result, 0)
  local last = result.stderr:match("\nran (%S+ %S+)")
  contains(result.stderr, " to " .. last .. ": gtkwave wirewrap-2.fst")
  contains(result.stderr, ("drive 0 has %s\ndrive 0 is empty\ndrive 0 has %s\n"):format(spare, spare))
  equal(harness.read(folder .. "/wirewrap-1.fst"), "", "the file that was there")
  local dump = harness.read(folder .. "/dump.vcd")
  equal(select(2, dump:gsub("%$var", "")), 1, "the number of signals")
  equal(select(2, dump:gsub("\n[01]%S", "")), 1 + 20, "a first level and ten cycles' edges")
  equal(dump:match(".*\n#(%d+)") - dump:match("\n#(%d+)"), 10000000000, "its length")
end)

-- Only the least times are checked, which a busy machine cannot shorten.
harness.test("it runs no faster than real time, unless it is asked to", function()
  local function seconds(...)
    local timed = harness.shell("ASAN_OPTIONS=detect_leaks=0 SDL_VIDEODRIVER=dummy /usr/bin/time -f %e timeout 100 "
      .. harness.command("run", board(...), "--window"))
    if timed.stderr:find("without SDL2") then
      harness.skip("the build has no SDL2")
    end
    return tonumber(exits(timed, 0).stderr:match("([%d.]+)\n$"))
  end
  assert(seconds("--for", "600ms") >= 0.6)
  assert(seconds("--for", "6ms", "--speed", "0.01") >= 0.6)
  seconds("--for", "200s", "--speed", "max", "--set", "Y1.freq=10Hz")
end)

harness.test("bad options are refused", function()
  for text, arguments in pairs({
    ["--speed 2: expected --window too"] = { "--speed", "2", "--for", "1ms" },
    ["--speed 0: expected a number"] = { "--window", "--speed", "0" },
    ["--spare-disk none.img: there is no such file"] = { "--window", "--spare-disk", "none.img" },
    ["--probe NONE: the board has no net"] = { "--window", "--probe", "NONE" },
  }) do
    contains(exits(harness.wirewrap("run", board(), arguments), 2).stderr, text)
  end
  local arguments = board("--window")
  harness.write("panel.lua", "\nreturn {")
  contains(exits(harness.wirewrap("run", arguments), 2).stderr, "panel.lua:2")
end)

harness.finish()
