-- The rules of docs/simulation.md, on both engines.

local harness = require "harness"
local equal, sim_test = harness.equal, harness.sim

local function pulse(net, width)
  net:drive(1)
  sim.wait(width)
  net:drive(0)
end

-- A 74LS04's output falls in 10 ns, and a 74LS08's rises in 8.
sim_test("a gate swallows a pulse shorter than itself, and a delay line passes it", {
  netlist = "U1 74LS04 1=A 2=GATE\nL1 DELAY time=50ns in=A out=LINE\n",
}, function()
  local input = sim.net("A")
  input:drive(0)
  sim.wait("100ns")
  local gate, line = sim.net("GATE"):meter(), sim.net("LINE"):meter()
  pulse(input, "9.999ns")
  sim.wait("100ns")
  equal(gate:read().falls, 0)
  equal(line:read().shortest_high, 9999)
  pulse(input, "10ns")
  sim.wait("100ns")
  equal(gate:read().shortest_low, 9000)
end)

sim_test("each bit of a bus has its own inertia", {
  netlist = "U1 74LS374 D=D[0:7] Q=A[0:7] CLK=CLK /OC=GND\nU2 74LS244 A=A[0:7] Y=Y[0:7] 1/G,2/G=GND\n",
}, function()
  local input = sim.net("A[0:7]")
  input:force(0)
  sim.wait("50ns")
  local short, long = sim.net("Y0"):meter(), sim.net("Y1"):meter()
  input:force(3)
  sim.wait("5ns")
  input:force(2)
  sim.wait("7ns")
  equal(sim.net("Y[0:7]"):get(), 2)
  sim.wait("50ns")
  equal(short:read().rises, 0)
  equal(long:read().rises, 1)
end)

sim_test("a delay of seconds is exact beside one of nanoseconds", {
  netlist = "L1 DELAY time=5.000000000001s in=A out=B\nU1 74LS08 1=B 2=VCC 3=Y\n",
}, function()
  sim.net("A"):drive(0)
  sim.wait("6s")
  sim.net("A"):drive(1)
  assert(sim.net("Y"):rising("10s"))
  equal(sim.now(), 11000000008001)
end)

sim_test("a 14.112 MHz clock does not drift", { netlist = "Y1 OSC freq=14.112MHz out=CLK\n" }, function()
  sim.net("CLK"):rising()
  local meter = sim.net("CLK"):meter()
  sim.wait(sim.time("125ms") - 2)
  equal(meter:read().rises, 1764000 - 1)
  assert(sim.net("CLK"):rising(3))
end)

sim_test("three-state, open-collector and resistors resolve as on a board", {
  netlist = [[
U1 74LS125 1=/G1 2=VCC 3=BUS  4=/G2 5=GND 6=BUS
U2 74LS03  1,2=A 3=WIRED  4,5=B 6=WIRED
R1 PULLUP   NET=WIRED
R2 PULLDOWN NET=LOW
U3 74LS04  1=BUS 2=READ
]],
}, function()
  local function after(inputs, name)
    sim.net("/G1,/G2,A,B"):drive(inputs)
    sim.wait("100ns")
    return sim.net(name):levels()
  end
  equal(after("0011", "BUS,READ,WIRED,LOW"), "010z", "floating, and read as high,")
  equal(after("0110", "BUS,WIRED"), "01")
  equal(after("1001", "BUS,WIRED"), "00")
  equal(after("0000", "BUS,READ"), "xx")
  sim.net("LOW"):drive(1)
  equal(sim.net("LOW"):get(), 1)
end)

sim_test("contention names both pins, and a handover is no violation", {
  netlist = "U1 74LS125 1=/G1 2=VCC 3=BUS  4=/G2 5=GND 6=BUS\n",
}, function()
  local enables = sim.net("/G1,/G2")
  for _, overlap in ipairs({ "10ns", "100ns", "100ns" }) do
    enables:drive("10")
    sim.wait("100ns")
    enables:drive("00")
    sim.wait(overlap)
    enables:drive("01")
    sim.wait("100ns")
    equal(#sim.violations(), overlap == "10ns" and 0 or 1)
  end
  equal(sim.violations()[1].text, "contention on BUS: U1.6 drives it low while U1.3 drives it high")
  equal(sim.violations()[1].count, 2)
end)

sim_test("an X stops at a controlling input, a clock and a flip-flop", {
  netlist = "U1 74LS00 1=X 2=GATE 3=Y\nU2 74LS74 1D=X 1CLK=CLK 1Q=Q  2D=TOGGLE 2CLK=X 2/Q=TOGGLE\n",
}, function()
  local unknown, toggle = sim.net("X"), sim.net("TOGGLE"):meter()
  sim.net("GATE,CLK"):drive(0)
  for _, value in ipairs({ "x", 1, "x" }) do
    unknown:drive(value)
    sim.wait("100ns")
  end
  equal(sim.net("Y"):get(), 1)
  equal(toggle:read().rises + toggle:read().falls, 0, "the edges from 1, X, 1")
  for _ = 1, 3 do
    pulse(sim.net("CLK"), "100ns")
    sim.wait("100ns")
    assert(sim.net("Q"):get(), "the flip-flop kept an X")
  end
  equal(#sim.violations(), 1)
  equal(sim.violations()[1].count, 3)
  harness.contains(sim.violations()[1].text, "U2 (74LS74) latched an unknown")
end)

sim_test("a script is one driver among others, and a force overrides them all", {
  netlist = "U1 74LS125 1=/G 2=GND 3=BUS\nR1 PULLUP NET=BUS\n",
}, function()
  local bus = sim.net("BUS")
  bus:drive(0)
  equal(bus:get(), 0)
  bus:release()
  equal(bus:get(), 1)
  sim.net("/G"):drive(0)
  sim.wait("50ns")
  bus:drive(1)
  equal(bus:levels(), "x")
  bus:force(1)
  equal(bus:get(), 1)
  bus:release()
  equal(bus:get(), 0)
end)

local function fault(spec, expected)
  sim_test("--fault " .. spec, { netlist = "U1 74LS04 1=A 2=B  3=B 4=C  5=A 6=D\n", args = { "--fault", spec } },
    function()
      sim.net("A"):drive(0)
      sim.wait("65ns")
      equal(sim.net("D,C,B,A"):levels(), expected, "A, B, C and D")
    end)
end
fault("U1.2=0", "0011")
fault("U1.1A=1", "0011")
fault("U1.2=open", "0z01")
fault("U1.1=open", "0011")
fault("U1=removed", "0zzz")
fault("U1=+60ns", "0010")
fault("B+GND=short", "0011")
fault("C+D=short", "01xx")

sim_test("an output that is stuck behind its enable still floats, and its neighbours are sound", {
  netlist = [[
U1 74LS125 1,4=/ON 2,5=IN 3=Y0 6=Y1
U2 74LS125 1=/ON 2=IN 3=Y2
M1 4164 A=GND /RAS=/RAS /CAS=/ON /WE=VCC D=GND Q=Y3
M2 4164 A=GND /RAS=/RAS /CAS=/ON /WE=VCC D=GND Q=Y4
M3 4164 A=GND /RAS=/RAS /CAS=/ON /WE=VCC D=GND Q=Y5
]],
  args = { "--fault", "U1.3=0z", "--fault", "M1.Q=0z", "--fault", "M3.Q=1Z" },
}, function()
  for _, bit in ipairs({ 0, 1 }) do
    sim.net("/RAS,/ON"):drive(3)
    sim.net("IN"):drive(bit)
    for _, chip in ipairs({ "M1", "M2", "M3" }) do
      sim.part(chip):poke(0, bit)
    end
    sim.wait("1us")
    equal(sim.net("Y[0:5]"):levels(), "zzzzzz")
    sim.net("/RAS"):drive(0)
    sim.wait("100ns")
    sim.net("/ON"):drive(0)
    sim.wait("500ns")
    equal(sim.net("Y[0:5]"):levels(), (("1?0??0"):gsub("?", bit)))
  end
end)

sim_test("cross-coupled gates power up at rest", {
  netlist = "U1 74LS00 1=VCC 2=/Q 3=Q  4=VCC 5=Q 6=/Q\n",
  runs = { { "--seed", "1" }, { "--seed", "2" } },
}, function()
  assert(not sim.net("Q"):change("10us"))
  equal(sim.net("Q"):get() + sim.net("/Q"):get(), 1)
end)

local RING = "U1 74LS00 1=RUN 2=C 3=A  4,5=A 6=B  9,10=B 8=C\n"

sim_test("a loop that never settles is named, and then given up", {
  netlist = RING,
  status = 2,
  after = function(result)
    assert(result.stderr:match("warning: at 3%.0%d+ ms: a loop never settles: "), result.stderr)
    assert(result.stderr:match("%.wire:1:%d+: a loop never settles: [ABC], [ABC] and [ABC] oscillate"), result.stderr)
  end,
}, function()
  sim.net("RUN"):drive(0)
  sim.wait("3ms")
  sim.net("RUN"):drive(1)
  sim.net("RUN"):falling()
end)

sim_test("a ring that is meant to oscillate has the period of its gates", { netlist = RING .. "oscillates A\n" },
  function()
    local meter = sim.net("A"):meter()
    sim.wait("20ms")
    equal(meter:read().longest_high + meter:read().longest_low, 3 * (9000 + 10000))
    equal(#sim.violations(), 0)
  end)

sim_test("a counter that clears itself is no endless loop", {
  netlist = "Y1 OSC freq=1MHz out=CLK\nU1 74LS393 1=CLK 2=CLEAR 1QB=B\nU2 74LS08 1,2=B 3=CLEAR\n",
}, function()
  sim.wait("5ms")
  equal(#sim.violations(), 0)
end)

harness.finish()
