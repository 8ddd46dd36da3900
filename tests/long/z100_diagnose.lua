-- The score of `wirewrap diagnose` that docs/diagnosing.md gives. Stuck pins are drawn from the Z-100's CPU
-- and memory sheets until 50 have shown on the captured pins. Each capture is of a true --fault, on the
-- reference engine, with a seed and a start that the diagnosis is not told. FIRST_SEED draws others.

local harness, analyser = require "harness", require "analyser"

local FAULTS, LEAST_FOUND, HEALTHY_BOARDS, LINES = 50, 45, 20, 5
local SHEETS = { "cpus", "swap", "status", "latches", "rom", "dram", "refresh" }
local PINS = {
  "U211.16", "U211.15", "U211.14", "U211.13", -- AD0 to AD3
  "U221.3", "U211.32", "U211.29", "U211.28", "U205.9", -- ALE, /RD, /WR, IO/M and READY
  "U188.7", "U161.15", -- which CPU runs, and the ROM's select
  "U110.19", "U110.15", "U110.13", "U109.5", "U133.3", -- /RAS0, /CAS-A, /WE, MA0 and MD0
}
local MILLISECOND = 1000000000

math.randomseed(tonumber(os.getenv("FIRST_SEED") or 2))

local function pins_on_sheets()
  local dump, pins = harness.path("pins.vcd"), {}
  harness.exits(harness.wirewrap("run", "z100", "--for", "1ns", "--wave", dump, "--probe", "U*.*"), 0)
  for _, sheet in ipairs(SHEETS) do
    for pin in harness.read(dump):match("%$scope module " .. sheet .. " (.-)%$upscope"):gmatch(" (U%d+%.%d+) ") do
      pins[#pins + 1] = pin
    end
  end
  return pins
end

-- One millisecond, from anywhere between the first and the fourth.
local function new_analyser()
  local spec = { pins = PINS, from = math.random(MILLISECOND, 3 * MILLISECOND), count = 24000, rate = 24e6 }
  local seed = tostring(math.random(1000, 1000000000))
  return function(...)
    return analyser.capture(spec, "z100", "--seed", seed, ...)
  end
end

local function diagnose(capture)
  local file = analyser.vcd(capture, "capture.vcd")
  return harness.exits(harness.wirewrap("diagnose", "z100", "--capture", file, "--for", "4ms"), 0).stdout
end

local function summary(counts)
  table.sort(counts)
  return ("median %d, most %d"):format(counts[(#counts + 1) // 2], counts[#counts])
end

harness.test("a healthy Z-100 is called healthy", function()
  for _ = 1, HEALTHY_BOARDS do
    harness.contains(diagnose(new_analyser()()), "healthy")
  end
end)

harness.test("the broken chip is on one of the first five lines", function()
  local pins, drawn, shown, missed = pins_on_sheets(), 0, 0, 0
  local on_line, line_sizes, chips_to_try = { 0, 0, 0, 0, 0 }, {}, {}
  while shown < FAULTS do
    local fault = ("%s=%d"):format(pins[math.random(#pins)], math.random(0, 1))
    local capture = new_analyser()
    local is_signal = harness.wirewrap("check", "z100", "--fault", fault).status ~= 2
    local sick = is_signal and capture("--fault", fault, "--engine", "reference")
    drawn = drawn + (is_signal and 1 or 0)
    if sick and table.concat(sick.samples) ~= table.concat(capture().samples) then
      local lines, sizes = analyser.suspects(diagnose(sick)), {}
      local found = analyser.line_of(lines, fault:match("^[^.]+"))
      local before = 0
      for number = 1, math.min(#lines, LINES) do
        sizes[number], line_sizes[#line_sizes + 1] = #lines[number], #lines[number]
        before = before + (number <= (found or 0) and #lines[number] or 0)
      end
      print(("# %-10s line %s; lines of %s"):format(fault, found or "-", table.concat(sizes, ", ")))
      shown = shown + 1
      if found and found <= LINES then
        on_line[found], chips_to_try[#chips_to_try + 1] = on_line[found] + 1, before
      else
        missed = missed + 1
      end
      io.stdout:flush()
    end
  end
  print(("# %d of %d faults showed; found on lines 1 to 5: %s; missed: %d"):format(shown, drawn,
    table.concat(on_line, ", "), missed))
  print(("# chips on a line: %s; down to the right line: %s"):format(summary(line_sizes), summary(chips_to_try)))
  assert(shown - missed >= LEAST_FOUND, "too many were missed")
end)

harness.finish()
