-- `wirewrap diagnose`, on a small board. Each capture is of a true --fault, with a seed and a start that the
-- diagnosis is not told. tests/long/z100_diagnose.lua has a machine.

local harness, analyser = require "harness", require "analyser"
local equal, contains, exits = harness.equal, harness.contains, harness.exits

local BOARD = [[
Y1 OSC      freq=1MHz out=CLK
R1 RC       time=3us out=/RESET
U1 74LS161  1=/RESET 2=CLK 7,9,10=VCC DATA=GND Q=Q[0:3]
U2 74LS00   1=Q0 2=Q1 3=P
U3 74LS86   1=P 2=Q3 3=OUT
U4 74LS125  1=VCC 2=Q2 3=OUT
]]
local PINS = { "Q0", "Q2", "OUT" }
local MICROSECOND = 1000000

local function board()
  return { harness.write("board.wire", BOARD), "--engine", "reference" }
end

local function capture(seed, ...)
  local spec = { pins = PINS, from = 10 * MICROSECOND + seed * 1234567 % (40 * MICROSECOND), count = 1500, rate = 24e6 }
  return analyser.capture(spec, board(), "--seed", tostring(1000 + seed), ...)
end

-- A few of the faults, to keep it quick. Each fork would copy the tables of all that ASan holds back.
local function diagnose(file, ...)
  return harness.shell("ASAN_OPTIONS=quarantine_size_mb=4 " .. harness.command("diagnose", board(), "--capture", file,
    "--for", "120us", "--faults", "U2", "--faults", "U3", "--faults", "U4", "--faults", "U1.Q?", ...))
end

local function first_line(result)
  local lines = analyser.suspects(exits(result, 0).stdout)
  table.sort(lines[1])
  return table.concat(lines[1], " ")
end

harness.test("a healthy board is called healthy, whatever its seed", function()
  for seed = 1, 3 do
    equal(exits(diagnose(analyser.vcd(capture(seed), "good.vcd")), 0).stdout, "healthy: these pins show no fault\n")
  end
end)

harness.test("the broken chip comes first, with those that the pins cannot tell from it", function()
  -- Neither Q1 nor Q3 is probed, so Q1 stuck low looks like P stuck at either level.
  for seed, case in ipairs({ { "U2.1=1", "U2" }, { "U2.2=1", "U1 U2" }, { "U3.1=0", "U1 U2 U3" } }) do
    equal(first_line(diagnose(analyser.vcd(capture(seed, "--fault", case[1]), "sick.vcd"))), case[2], case[1])
  end
end)

harness.test("the pin to probe next parts the suspects, and its reading does so", function()
  local file, report = analyser.vcd(capture(5, "--fault", "U2.2=1"), "sick.vcd"), harness.path("report.json")
  local text = exits(diagnose(file, "--report", report), 0).stdout
  contains(text, "probe next: U1.13 (Q1), where ")
  contains(text, "high points to U1")
  contains(text, "about 250 kHz is normal, and points to U2")
  contains(harness.read(report), '"probe_next": "U1.13"')
  contains(harness.read(report), '"U2.2=1"')
  equal(first_line(diagnose(file, "--capture", harness.write("next.txt", "U1.13 250 kHz\n"))), "U2")
end)

harness.test("what `probe` prints is a table of readings", function()
  local function readings(...)
    return harness.write("readings.txt", exits(harness.wirewrap("probe", board(), "U3", "--for", "1ms", ...), 0).stdout)
  end
  contains(exits(diagnose(readings()), 0).stdout, "healthy")
  -- A probe on the stuck input sees it, and one on the output before it would not.
  equal(first_line(diagnose(readings("--fault", "U3.2=0"))), "U1 U3")
end)

harness.test("a table is read as people write it", function()
  local plain = "Q0 500kHz 50%\nU1.12 pulsing\nP high\nCLK 1MHz\n"
  local expected = exits(diagnose(harness.write("plain.txt", plain)), 0).stdout
  contains(expected, "U2 (")
  for name, text in pairs({
    spreadsheet = '\239\187\191Pin,Reading\r\n"q0","500 kHz","50 %"\r\nu1.qc,P\r\np,4.1 V\r\nclk,1 MHz\r\n',
    notes = "# on the bench\nQ0:\t0,5 MHz; 50%\nU1.12 = Toggling\nP = 1  # steady\nCLK 1000kHz",
    wide = "\255\254" .. plain:gsub(".", "%0\0"),
  }) do
    equal(exits(diagnose(harness.write(name .. ".csv", text)), 0).stdout, expected, name)
  end
end)

harness.test("an analyser's own names are mapped, and those of no net are left out", function()
  local sick = capture(2, "--fault", "U2.2=1")
  sick.names = { "CH0", "U1_12", "CH2" }
  local file = analyser.vcd(sick, "channels.vcd")
  local result = diagnose(file, "--map", "CH2=OUT")
  contains(result.stderr, "left out, since the board has no such net or pin: CH0")
  contains(result.stderr, "comparing OUT U1.12 with")
  equal(first_line(diagnose(file, "--map", "CH0=Q0,CH2=OUT", "--probe", "CH?", "--probe", "U1_12")), "U1 U2")
end)

harness.test("a sigrok session gives what its VCD does", function()
  local sick = capture(2, "--fault", "U2.2=1")
  equal(exits(diagnose(analyser.sigrok(sick, "sick.sr")), 0).stdout, diagnose(analyser.vcd(sick, "sick.vcd")).stdout)
end)

harness.test("a dump with exact edges serves too, and the run's length is chosen to suit", function()
  local dump = harness.path("exact.fst")
  exits(harness.wirewrap("run", board(), "--for", "60us", "--seed", "9", "--fault", "U3.3=0", "--wave", dump), 0)
  local result = harness.wirewrap("diagnose", board()[1], "--capture", dump, "--faults", "U3.3", "--faults", "U2.3")
  equal(first_line(result), "U3")
  contains(result.stderr, "first 3 ms")
end)

harness.test("what no single fault gives is said to be so", function()
  local file = harness.write("odd.txt", "CLK 9MHz 10%\n/RESET low\n")
  equal(exits(diagnose(file), 0).stdout, "unexplained: no single fault gives what these pins show\n")
end)

harness.test("a damaged cache is made again, and none is needed", function()
  local file, cache = analyser.vcd(capture(1, "--fault", "U2.1=1"), "sick.vcd"), harness.path("cache")
  local function with_cache(folder)
    return first_line(harness.shell(("XDG_CACHE_HOME=%s %s --faults U2.1 --faults U3.2"):format(folder,
      harness.command("diagnose", board(), "--capture", file, "--for", "120us"))))
  end
  equal(with_cache(cache), "U2")
  exits(harness.shell(("truncate -s 20 %s/wirewrap/faults/*/*"):format(cache)), 0)
  equal(with_cache(cache), "U2")
  equal(with_cache("/dev/null/nowhere"), "U2")
end)

harness.test("bad input is refused with its place", function()
  local function refused(text, ...)
    contains(exits(harness.wirewrap("diagnose", board(), ...), 2).stderr, text)
  end
  local good = analyser.vcd(capture(1), "good.vcd")
  refused("expected --capture FILE")
  refused("none.vcd: cannot read it", "--capture", "none.vcd")
  refused("t.txt:2:1: the board has no net 'Q7'", "--capture", harness.write("t.txt", "Q0 high\nQ7 low\n"))
  refused("t.txt:1:5: expected high, low", "--capture", harness.write("t.txt", "Q0  warm\n"))
  refused("t.txt:1:4: expected high, low", "--capture", harness.write("t.txt", "Q0 1,000 Hz\n"))
  refused("t.txt:1:1: expected one pin or one net", "--capture", harness.write("t.txt", "Q[0:3] low\n"))
  refused("neither a capture nor a table", "--capture", harness.write("t.txt", "# nothing\n"))
  refused("at most 256 channels, or 128 readings", "--capture", harness.write("t.txt", ("Q0 low\n"):rep(129)))
  refused("no capture has a signal 'CH9'", "--capture", good, "--map", "CH9=Q0")
  refused("--faults U9: no connected pin", "--capture", good, "--faults", "U9")
  refused("other than those that the run reads", "--capture", good, "--report", good)
  local strange = capture(1)
  strange.names = { "CH0", "CH1", "CH2" }
  refused("none of its signals (CH0, CH1, CH2) is", "--capture", analyser.vcd(strange, "strange.vcd"))
end)

harness.finish()
