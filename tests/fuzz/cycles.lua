-- The passes "cycles", "trains", "cones", "dozes" and "halves" against the reference engine, on random
-- boards that are synchronous or nearly so: both clock edges, skewed clocks, latches, wired ANDs, PROMs,
-- and periods on both sides of the longest path. FIRST_SEED and SEEDS choose other boards.

local harness = require "harness"

local FIRST_SEED, SEEDS = tonumber(os.getenv("FIRST_SEED")) or 1, tonumber(os.getenv("SEEDS"))
local RUNS_PER_BOARD = 16
local INPUTS = 4

-- A pin reads a clock (@), a control that the script works (!) or any net (?), or drives one (>).
local KINDS = {
  "74LS161 CLK@ /CLR! /LOAD? ENP? ENT? A? B? C? D? QA> QB> QC> QD> RCO>",
  "74LS163 CLK@ /CLR? /LOAD! ENP! ENT! A? B? C? D? QA> QB> QC> QD> RCO>",
  "74LS191 CLK@ /LOAD! /CTEN? D/U? A? B? C? D? QA> QB> QC> QD> MAX/MIN> /RCO>",
  "74S74 1CLK@ 1/CLR! 1/PRE! 1D? 1Q> 1/Q> 2CLK@ 2/CLR! 2/PRE! 2D? 2Q> 2/Q>",
  "74LS74 1CLK@ 1/CLR! 1/PRE! 1D? 1Q> 1/Q>",
  "74LS112 1/CLK@ 1/CLR! 1/PRE! 1J? 1K? 1Q> 1/Q>",
  "74LS374 CLK@ /OC? 1D? 2D? 3D? 1Q> 2Q> 3Q>",
  "74LS373 C! /OC? 1D? 2D? 1Q> 2Q>",
  "74LS283 C0? A1? B1? A2? B2? S1> S2> S3>",
  "74LS157 /G? S? 1A? 1B? 2A? 2B? 1Y> 2Y>",
  "74LS86 1A? 1B? 1Y> 2A? 2B? 2Y>",
  "74S00 1A? 1B? 1Y> 2A? 2B? 2Y>",
  "74LS20 1A? 1B? 1C? 1D! 1Y>",
  "74LS125 1/G? 1A? 1Y>",
  "74S38 1A? 1B? 1Y> 2A? 2B? 2Y&",
  "82S123 /CE? A0? A1? A2? A3? A4? O1> O2> O3>",
}

local function pick(list)
  return list[math.random(#list)]
end

-- On a "closed" board few data pins read the script's nets, so most of it is periodic. A "sparse" one has
-- many clocks with few flip-flops on each: free-running, gated, and worked by the script.
local function random_board(shape)
  local closed, kinds = shape == "closed", KINDS
  local nets, memories = INPUTS + 4, { "" }
  local clocks = { "C0", "C0", "C0", "C0", "C0", "C0", "C1", "C2", "C3" }
  local lines = {
    "option freq=1MHz", "option duty=0.5", "option reset=1us",
    "Y1 OSC freq=$freq duty=$duty out=C0", "R0 RC time=$reset out=/RESET",
    "B1 74S04 1A=C0 1Y=C1 2A=C1 2Y=C2", "B2 74LS244 1/G=GND 1A1=C0 1Y1=C3",
    ("B3 74LS161 CLK=C0 /CLR=/RESET /LOAD,ENP,ENT=VCC DATA=GND QA=N%d QB=N%d QC=N%d QD=N%d")
      :format(INPUTS, INPUTS + 1, INPUTS + 2, INPUTS + 3),
  }
  local controls = { "VCC", "VCC", "VCC", "VCC", "VCC", "VCC", "/RESET", "/RESET", "N0", "N1" }
  if closed then
    -- Side inputs that change in the very instants in which the train does.
    lines[#lines + 1] = "B4 74LS161 CLK=C0 /CLR=VCC /LOAD,ENP,ENT=GND DATA=N[0:3] Q=S[0:3]"
    lines[#lines + 1] = "B5 74LS74 1CLK=C0 1D=N0 1Q=S4 1/CLR,1/PRE=VCC"
    table.move({ "S0", "S1", "S2", "S3", "S4" }, 1, 5, #controls - 1, controls)
  end
  if shape == "sparse" then
    lines[#lines + 1] = "B4 74LS04 [1:6]A=C0,C0,C1,C3,N4,N5 [1:6]Y=K[0:5]"
    lines[#lines + 1] = "B5 74LS08 [1:4]A=C0,C1,C0,N4 [1:4]B=/RESET,/RESET,N0,N1 [1:4]Y=G[0:3]"
    lines[#lines + 1] = "B6 74S04 [1:5]A=N[0:4] [1:5]Y=H[0:4]"
    clocks = { "K0", "K1", "K2", "K3", "K4", "K5", "G0", "G1", "G2", "G3", "H2", "H3" }
    kinds = table.move(KINDS, 4, 7, 1, {})
  end
  for number = 1, math.random(3, 9) do
    local kind, known = pick(kinds), nets
    local readable = known + (kind:find("@") and not kind:find("191") and 3 or 0)
    local choose = {
      ["@"] = function() return pick(clocks) end,
      ["!"] = function() return pick(controls) end,
      ["?"] = function()
        if shape == "sparse" and math.random(4) > 1 then
          return "H" .. math.random(0, math.random(INPUTS - 1, INPUTS))
        end
        return math.random(60) == 1 and pick(clocks)
          or "N" .. math.random(closed and math.random(12) > 1 and INPUTS or 0, readable - 1)
      end,
      ["&"] = function() return "N" .. nets - 1 end,
      [">"] = function()
        nets = nets + 1
        return "N" .. nets - 1
      end,
    }
    lines[#lines + 1] = ("U%d %s"):format(number, kind:gsub("[@!?&>]", function(use) return "=" .. choose[use]() end))
    memories[#memories + 1] = kind:find("82S") and "U" .. number or nil
  end
  lines[#lines + 1] = math.random(3) == 1 and "R1 PULLDOWN NET=N" .. math.random(0, nets - 1) or nil
  lines[#lines + 1] = ("connector ALL N[0:%d]\noption nets=%d\noption memories=%s/\n")
    :format(nets + 2, nets, table.concat(memories, "/"))
  return table.concat(lines, "\n"), nets
end

local function run(board, name, ...)
  local report, dump = harness.path(name .. ".json"), harness.path(name .. ".vcd")
  local result = harness.exits(harness.wirewrap("run", board, "--report", report, "--wave", dump,
    "--script", harness.root .. "/tests/fuzz/cycles_stimulus.lua", ...), 0)
  local json = harness.read(report)
  local findings = json:match('"handovers".-"waived": %[%]')
  return result.stdout:match("^.*the end") .. findings .. harness.read(dump), json
end

-- `shortcut` is a count in the profile, which must often be more than 0.
local function compare_engines(shortcut, shape, ...)
  local taking, violating = 0, 0
  -- Few boards can skip cycles.
  local boards = SEEDS or shortcut == "skipped_cycles" and 6 or 4
  for seed = FIRST_SEED, FIRST_SEED + boards - 1 do
    math.randomseed(seed)
    local text, nets = random_board(shape)
    local board = harness.write("random.wire", text)
    for number = 1, RUNS_PER_BOARD do
      local args = { "--seed", number, "--corner", pick({ "min", "typ", "max", "random" }),
        "--set", ("freq=%dkHz"):format(math.floor(1000 * 25 ^ math.random())),
        "--set", ("duty=0.%d"):format(math.random(25, 75)), "--set", ("reset=%dns"):format(math.random(30000)),
        "--probe", "N" .. math.random(0, number % 4 == 0 and nets - 1 or INPUTS - 1) }
      if number % 5 == 0 then
        table.move({ "--fault", ("B%d=+%dps"):format(math.random(3), math.random(60000)) }, 1, 2, #args + 1, args)
      end
      local expected, findings = run(board, "reference", args, "--engine", "reference")
      local actual, json = run(board, "compiled", args, "--profile", ...)
      assert(actual == expected, ("the engines differ for seed %d, with %s:\n%s")
        :format(seed, table.concat(args, " "), text))
      taking = taking + (json:find(shortcut .. '": [1-9]') and 1 or 0)
      violating = violating + (findings:find('"limit_ps"') and 1 or 0)
    end
  end
  print(("# of %d runs, %d had %s and %d missed a limit"):format(boards * RUNS_PER_BOARD, taking, shortcut, violating))
  assert(taking > boards and violating > boards, "the boards do not try both sides of the limits")
end

harness.test("skipped cycles leave no trace, on random boards", function()
  compare_engines("skipped_cycles", "open")
end)

harness.test("nor do replayed trains", function()
  compare_engines("replays", "closed", "--no-pass", "cycles")
end)

harness.test("nor do cones that sleep and are woken", function()
  compare_engines("wakings", "open", "--no-pass", "cycles", "--no-pass", "dozes")
end)

harness.test("nor do nets that doze, or clocks that lose their idle edge", function()
  compare_engines("wakings", "sparse", "--no-pass", "cycles", "--no-pass", "cones")
end)

harness.test("a clear on its own clock's net misses the recovery time in both engines", function()
  local board = harness.write("clear.wire", "Y0 OSC freq=12.5MHz out=K\nU1 74ALS74 10=VCC 11=K 12=VCC 13=K 9=Q\n")
  for _, engine in ipairs({ "reference", "compiled" }) do
    harness.contains(harness.wirewrap("run", board, "--for", "10us", "--engine", engine).stderr, "recovery")
  end
end)

-- The 74LS74 needs 60 ns, which is 16.67 MHz: 40 ns at most from CLK to a low output, and 20 ns setup.
harness.test("cycles are skipped down to the period that the data sheet allows, and no further", function()
  local board = harness.write("toggle.wire", [[
option freq=1MHz
Y1 OSC freq=$freq out=CLK
U1 74LS74 1CLK=CLK 1D=NEXT 1/Q=NEXT 1/CLR,1/PRE=VCC
]])
  for frequency, skips in pairs({ ["16.6MHz"] = true, ["16.7MHz"] = false }) do
    local result = harness.wirewrap("run", board, "--for", "50us", "--corner", "max", "--set", "freq=" .. frequency,
      "--profile")
    harness.equal(harness.exits(result, 0).stdout:find("skipped cycles") ~= nil, skips, "skipping at " .. frequency)
    harness.equal(result.stderr:find("setup") == nil, skips, "freedom from violations at " .. frequency)
  end
end)

harness.finish()
