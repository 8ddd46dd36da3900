-- wirewrap compare. Each expected time and count follows from the files that the test writes.

local harness = require "harness"
local zip, sigrok = require("sigrok_files").zip, require("sigrok_files").session
local verilog = require "verilog"
local test, equal, contains, exits = harness.test, harness.equal, harness.contains, harness.exits

-- `variables` is a list of "WIDTH CODE NAME", "SCOPE {" and "}". The body starts on line #variables + 3.
local function vcd(variables, body, timescale)
  local lines = { ("$timescale %s $end"):format(timescale or "1ns") }
  for _, variable in ipairs(variables) do
    lines[#lines + 1] = variable == "}" and "$upscope $end"
      or variable:find("{$") and ("$scope module %s $end"):format(variable:sub(1, -3))
      or ("$var %s%s $end"):format(variable:find("^%d") and "wire " or "", variable)
  end
  return table.concat(lines, "\n") .. "\n$enddefinitions $end\n" .. body .. "\n"
end

-- Runs it on two files with these contents. In what it prints, they are named a and b.
local function compare(first, second, ...)
  local result = harness.wirewrap("compare", harness.write("a", first), harness.write("b", second), ...)
  local folder = harness.path(""):gsub("%p", "%%%0")
  result.stdout, result.stderr = result.stdout:gsub(folder, ""), result.stderr:gsub(folder, "")
  return result
end

local function agree(...)
  return exits(compare(...), 0).stdout
end

local function differ(...)
  return exits(compare(...), 1).stdout
end

local function refused(...)
  local result = exits(compare(...), 2)
  equal(result.stdout, "")
  return result.stderr
end

local function as_fst(text, option)
  verilog.require_tools("vcd2fst")
  harness.write("source.vcd", text)
  verilog.inside(harness.path(""), ("vcd2fst %s source.vcd made.fst"):format(option or ""))
  return harness.read(harness.path("made.fst"))
end

local function clock(body, timescale)
  return vcd({ "1 ! CLK" }, body, timescale)
end

local PULSE = clock("#0 0! #100 1! #200 0! #300")
local SAME_PULSE = "they agree: 1 signal and 2 edges, from 0 ps to 300 ns\n"

-- ---- Times ----

test("the first difference is told with its time, its levels and the edges round it", function()
  local variables = { "1 ! A", "1 # B", "1 $ C" }
  equal(
    differ(
      vcd(variables, "#0 0! 0# 0$ #10 1# #20 0# 1$ #30 1# 1! #40 0# #50"),
      vcd(variables, "#0 0! 0# 0$ #10 1# #23 0# 1$ #31 1# 1! #40 0# #50")
    ),
    "first difference at 20 ns: B is 0 in a, and 1 in b\n"
      .. "  a: 0 at 0 ps, 1 at 10 ns, 0 at 20 ns, 1 at 30 ns, 0 at 40 ns\n"
      .. "  b: 0 at 0 ps, 1 at 10 ns, 0 at 23 ns, 1 at 31 ns\n"
      .. "also at that time: C\n"
  )
end)

test("a tolerance holds to the picosecond, either way", function()
  for time, first in pairs({ [95] = "95 ns", [105] = "100 ns" }) do
    local moved = clock(("#0 0! #%d 1! #200 0! #300"):format(time))
    contains(agree(PULSE, moved, "--tolerance", "5ns"), "they agree within 5 ns")
    contains(differ(PULSE, moved, "--tolerance", "4999ps"), "first difference at " .. first)
  end
  contains(agree(PULSE, clock("#0 0! #300"), "--tolerance", "1us"), "could hardly differ")
end)

test("a tolerance hides no glitch, and a change undone in its instant is none", function()
  local glitch = clock("#0 0! #50 1! #51 0! #100 1! #200 0! #300")
  contains(differ(PULSE, glitch, "--tolerance", "20ns"), "at 50 ns: CLK is 0 in a, and 1 in b")
  equal(agree(PULSE, clock("#0 0! #50 1! #50 0! #100 1! #200 0! #300")), SAME_PULSE)
end)

test("an offset moves the second file", function()
  local late = clock("#0 0! #130 1! #230 0! #330")
  contains(agree(PULSE, late, "--offset", "-30ns"), "from 0 ps to 300 ns\na starts later; the 30 ns of b")
  contains(agree(late, PULSE, "--offset", "+30ns"), "from 30 ns to 330 ns")
  contains(differ(PULSE, late, "--offset", "30ns"), "b: 0 at 30 ns, 1 at 160 ns")
  contains(refused(PULSE, PULSE, "--offset", "1us"), "from 0 ps to 300 ns, and from 1 us to 1.3 us")
  contains(refused(PULSE, PULSE, "--offset", "30"), "--offset 30: expected a time")
  contains(refused(PULSE, PULSE, "--tolerance", "-1ns"), "--tolerance -1ns: expected a time")
end)

test("timescales may differ", function()
  equal(agree(PULSE, clock("#0 0! #1 1! #2 0! #3", "100 ns")), SAME_PULSE)
  equal(agree(PULSE, clock("#0 0! #99999500 1! #200000499 0! #300000000", "1fs")), SAME_PULSE)
  contains(differ(PULSE, clock("#0 0! #100000500 1! #300000000", "1fs")), "1 at 100.001 ns")
  local result = exits(compare(PULSE, (PULSE:gsub("^[^\n]*", ""))), 0)
  contains(result.stderr, "it has no $timescale, so 1 ns is taken")
end)

test("only the time that both files cover is compared, and it says so", function()
  equal(
    agree(PULSE, clock("#50 0! #100 1! #150")),
    "they agree: 1 signal and 1 edge, from 50 ns to 150 ns\n"
      .. "b starts later; the 50 ns of a before that were not compared\n"
      .. "b is shorter: it ends at 150 ns, and a at 300 ns; the rest was not compared\n"
  )
  local paused = "#0 0! #50 $dumpoff x! $end #250 $dumpon %d! $end #300"
  contains(agree(PULSE, clock(paused:format(0))), "b has a $dumpoff")
  contains(differ(PULSE, clock(paused:format(1))), "at 250 ns")
end)

test("a difference in a file's last instant may be a cut", function()
  contains(differ(PULSE, clock("#0 0! #100")), "b ends at that time, so it may only have been cut short")
  assert(not differ(PULSE, clock("#0 0! #101")):find("cut short"))
  assert(not differ(clock("#0 0! #100 1!"), clock("#0 0! #100")):find("cut short"))
end)

-- The rule of docs/compare.md, picosecond by picosecond. Outside its time a file may show anything.
local function first_difference(sides, tolerance)
  for time = -10, 100 do
    for side = 1, 2 do
      for wire, levels in ipairs(sides[side]) do
        local excused = not levels[time]
        for near = time - tolerance, time + tolerance do
          local other = sides[3 - side][wire][near]
          excused = excused or not other or other == levels[time]
        end
        if not excused then
          return time
        end
      end
    end
  end
end

-- Returns a dump of the edges, each moved by up to `jitter`, and its levels by wire and time.
local function jittered(edges, jitter, offset)
  local last, changes, body, wires, now = math.random(60, 70), {}, {}, { {}, {} }, { "0", "0" }
  for _, edge in ipairs(edges) do
    local time = edge.time + math.random(-jitter, jitter)
    changes[time] = changes[time] or {}
    table.insert(changes[time], edge)
  end
  for time = math.random(0, 3), last do
    for _, edge in ipairs(changes[time] or {}) do
      now[edge.wire] = edge.level
    end
    if #body == 0 or changes[time] or time == last then
      body[#body + 1] = ("#%d b%s%s !"):format(time, now[1], now[2])
    end
    wires[1][time + offset], wires[2][time + offset] = now[1], now[2]
  end
  return vcd({ "2 ! D" }, table.concat(body, "\n"), "1ps"), wires
end

test("random dumps get the verdict and the time that the rule gives", function()
  math.randomseed(5)
  local verdicts = { 0, 0 }
  for round = 1, 60 do
    local edges, tolerance, offset = {}, math.random(0, 4), math.random(-1, 1)
    for index = 1, math.random(3, 20) do
      local level = ({ "0", "1", "0", "1", "x", "z" })[math.random(6)]
      edges[index] = { time = math.random(70), wire = math.random(2), level = level }
    end
    local first, first_wires = jittered(edges, 0, 0)
    local second, second_wires = jittered(edges, math.random(0, 2), offset)
    local result = compare(first, second, "--tolerance", tolerance .. "ps", "--offset", offset .. "ps")
    local expected = first_difference({ first_wires, second_wires }, tolerance)
    exits(result, expected and 1 or 0)
    equal(tonumber(result.stdout:match("^first difference at (%S+) ps")), expected, "the time in round " .. round)
    verdicts[result.status + 1] = verdicts[result.status + 1] + 1
  end
  assert(verdicts[1] >= 10 and verdicts[2] >= 10, "one verdict is hardly tried")
end)

-- ---- Values ----

test("x and z are levels, unless the other file cannot have them", function()
  local floating = clock("#0 z! #50 x! #100 1! #200 0! #300")
  contains(differ(floating, PULSE), "CLK is z in a, and 0 in b")
  contains(differ(floating, clock("#0 Z! #50 Z! #300")), "at 50 ns: CLK is x in a, and z in b")
  agree(floating, clock("#0 Z! #50 U! #100 H! #200 L! #300"))
  local verilated = "$version Generated by VerilatedVcd $end\n"
  contains(agree(floating, verilated .. PULSE), "b has only 0 and 1")
  contains(differ(floating, verilated .. clock("#0 0! #300")), "at 100 ns")
end)

test("a short vector is filled from the left as in IEEE 1364", function()
  local bus = { "4 ! D [3:0]" }
  agree(vcd(bus, "#0 b1 ! #1 bx0 ! #2 bz ! #3"), vcd(bus, "#0 b0001 ! #1 bxxx0 ! #2 bzzzz ! #3"))
end)

test("reals agree to five digits", function()
  local function volts(value)
    return vcd({ "real 64 ! V" }, ("#0 r0 ! #10 r%s ! #20"):format(value))
  end
  agree(volts("2.5"), volts("2.50002"))
  contains(differ(volts("2.5"), volts("2.5001")), "at 10 ns: V is 2.5 in a, and 2.5001 in b")
  contains(refused(volts("1"), PULSE, "--map", "V=CLK"), "only one of them is a real")
end)

-- ---- Names ----

local VECTOR = vcd({ "tb {", "2 ! q [1:0]", "}" }, "#0 b00 ! #10 b01 ! #20 b10 ! #30")

local function singles(low, high)
  return vcd({ "1 ! " .. low, "1 # " .. high }, "#0 0! 0# #10 1! #20 0! 1# #30")
end

test("a vector meets single bits by index, in any scope and letter case", function()
  for _, names in ipairs({ { "Q0", "Q1" }, { "q[0]", "q [1]" }, { "\\Q0", "\\Q1" } }) do
    local bits = singles(table.unpack(names))
    equal(agree(VECTOR, bits), "they agree: 1 signal (2 bits) and 3 edges, from 0 ps to 30 ns\n")
  end
  contains(differ(VECTOR, singles("Q1", "Q0")), "at 10 ns: tb.q[0] is 1 in a, and Q0 is 0 in b")
  agree(VECTOR, vcd({ "2 ! q [0:1]" }, "#0 b00 ! #10 b10 ! #20 b01 ! #30"))
end)

test("signals with no partner are listed, and no pair at all is an error", function()
  contains(agree(singles("A", "B"), singles("A", "C")), "1 signal of a unmatched: B\n1 signal of b unmatched: C\n")
  contains(refused(singles("A", "B"), PULSE), "a has A, B\n  b has CLK")
end)

test("a map is pairs, ranges or a file, and wins over names", function()
  local probes = singles("D4", "D5")
  for _, maps in ipairs({
    { "--map", "q[0]=D4", "--map", "tb.q1=D5" },
    { "--map", "q[0]=D4, q[1]=D5" },
    { "--map", "q=D[5:4]" },
    { "--map", "q[0:1]=D[4:5]" },
    { "--map", harness.write("pins.map", "\xef\xbb\xbf# The clip\r\nq0\t= D4  # brown\r\n\r\nQ1=d5") },
  }) do
    contains(agree(VECTOR, probes, maps), "(2 bits) and 3 edges")
  end
  contains(differ(VECTOR, probes, "--map", "q=D[4:5]"), "at 10 ns")
  contains(agree(singles("A", "B"), singles("B", "A"), "--map", "A=B,B=A"), "2 signals")
  contains(agree(singles("A,B", "WR#"), singles("C,D", "E"), "--map", "A,B=C,D", "--map", "WR#=E"), "2 signals")
end)

test("a wrong map is refused at its line", function()
  for line, message in pairs({
    ["q0 LOW"] = "expected a name in the first file, '=', and one in the second",
    ["q0="] = "expected a name in the first file",
    ["q2=LOW"] = "a has no signal 'q2'",
    ["q0=HIGJ"] = "b has no signal 'HIGJ'; did you mean 'HIGH'?",
    ["q=LOW"] = "their widths differ: 2 and 1 bits",
    ["cpu.*=*"] = "a has no signal in 'cpu.*'",
  }) do
    local map = harness.write("wrong.map", "# A comment\n" .. line)
    contains(refused(VECTOR, singles("LOW", "HIGH"), "--map", map), "wrong.map:2:1: " .. message)
  end
  contains(refused(PULSE, PULSE, "--map", harness.path("absent.map")), "cannot read")
  contains(refused(PULSE, PULSE, "--map", harness.write("empty.map", "")), "empty.map: it has no pairs")
end)

test("a name that two wires have is refused, with a map that works", function()
  local twice = vcd(
    { "one {", "2 ! q [1:0]", "}", "two {", "2 # q [1:0]", "}" },
    "#0 b00 ! b11 # #10 b01 ! #20 b10 ! #30"
  )
  local rising = vcd({ "2 ! q [0:1]" }, "#0 b00 ! #10 b10 ! #20 b01 ! #30")
  for _, other in ipairs({ VECTOR, singles("Q0", "Q1"), singles("q[0]", "q[1]"), rising }) do
    local message = refused(twice, other)
    contains(message, "both one.q[0] and two.q[0] could be")
    agree(twice, other, "--map", message:match("%-%-map '(.-)'"), "--probe", "one.q[0]")
  end
  contains(agree(twice, VECTOR, "--map", "one.*=*", "--map", "one.q=q"), "1 signal of a unmatched: two.q")
  contains(differ(twice, VECTOR, "--map", "two.*=tb.*"), "at 0 ps: two.q[0] is 1 in a")
  contains(agree(twice, twice), "2 signals (4 bits)")
end)

test("a probe chooses what is compared", function()
  local variables = { "1 ! A0", "1 # A1", "1 $ HOLD*", "1 % HOLDA" }
  local first, second = vcd(variables, "#0 0! 0# 0$ 0% #9"), vcd(variables, "#0 0! 0# 0$ 1% #9")
  for probe, count in pairs({ A0 = 1, ["a*"] = 2, ["A[0:1]"] = 2, ["A1,HOLD*"] = 2, ["HOLD*"] = 1 }) do
    contains(agree(first, second, "--probe", probe), ("they agree: %d signal"):format(count))
  end
  contains(differ(first, second, "--probe", "A0", "--probe", "H*"), "HOLDA is 0 in a")
  contains(refused(singles("A", "B"), singles("A", "C"), "--probe", "B"), "B has no partner in b")
  contains(refused(singles("A", "B"), singles("A", "READY"), "--probe", "REDY"), "did you mean 'READY'?")
end)

-- ---- Formats ----

test("a VCD reads the same however it was saved", function()
  local gzipped = exits(harness.shell("gzip -c " .. harness.quote(harness.write("plain", PULSE))), 0).stdout
  for _, text in ipairs({
    (PULSE:gsub("\n", "\r\n")),
    (PULSE:gsub("\n", "\r"):gsub(" ", "\t")),
    "\xef\xbb\xbf" .. PULSE:upper(),
    "\xff\xfe" .. PULSE:gsub(".", "%0\0"),
    "\xfe\xff" .. PULSE:gsub(".", "\0%0"),
    PULSE:sub(1, -2),
    gzipped,
    vcd({ "1 long CLK", "event 1 e go" }, "#0 $dumpvars 0long $end 1e $comment #5 $end #100 b1 long #200 0long #300"),
  }) do
    equal(agree(PULSE, text), SAME_PULSE)
  end
  contains(refused(PULSE, gzipped:sub(1, -6)), "truncated or corrupt")
end)

test("a broken VCD is refused at its line", function()
  for _, case in ipairs({
    { "", "b: this is no VCD, FST or sigrok file" },
    { "Time,CLK\n0,1\n", "b: this is no VCD, FST or sigrok file" },
    { vcd({}, "#0"), "b: it has no signals" },
    { clock("#0"), "b: it has signals, but no values" },
    { PULSE:match("^.-CLK"), "b:2:1: truncated: it ends before $end" },
    { clock("#0 0!", "1 hour"), "b:1:1: expected a timescale" },
    { vcd({ "65537 ! CLK" }, ""), "b:2:1: expected a width of at most 65536" },
    { vcd({ "1 ! CLK", "2 ! D" }, ""), "b:3:1: this code stands for a variable of another width" },
    { clock("#0 0!\r\n#100 1?"), "b:5:1: expected the code of a declared variable, not '?'" },
    { clock("#0 0!\n#100 1!\n#20"), "b:6:1: truncated or corrupt: time goes back" },
    { clock("#0 0!\n#1.5"), "b:5:1: expected a whole number after #" },
    { clock("#0 0!\n#99999999999999999999"), "b:5:1: this time is later than the limit" },
    { clock("#0 0!\nb10 !"), "b:5:1: this value has 2 bits, and its variable 1" },
    { clock("#0 0!\nb2 !"), "b:5:1: expected bits of 0, 1, x and z" },
    { clock("#0 0!\nb1"), "b:5:1: truncated: it ends before a variable's code" },
    { clock("#0 0!\n\0\0"), "b:5:1: this is no VCD, FST or sigrok file, or it has a stray NUL" },
    { clock("#0 0!\n" .. ("b"):rep(300000)), "b:5:1: a word here is longer than the limit" },
  }) do
    contains(refused(PULSE, case[1]), case[2])
  end
  contains(exits(harness.wirewrap("compare", harness.path("absent"), harness.path("a")), 2).stderr, "cannot read it")
end)

test("a sigrok session has sample n at n periods, across its chunks", function()
  local keys = "samplerate=20 MHz\nunitsize=2\nprobe10=CLK\n"
  local session = sigrok(keys, "\0\0\1\0\0\2", "\0\2\0\0\0\0\0\0")
  equal(agree(PULSE, session), SAME_PULSE)
  local between = clock("#0 x! #20 0! #60 1! #160 0! #260 1! #270 0! #300")
  contains(differ(between, session), "b has a sample every 50 ns; a --tolerance of that much")
  agree(between, session, "--tolerance", "50ns")
  local seen = clock("#0 0! #100 1! #200 0! #300 1! #350 0! #450")
  contains(differ(seen, sigrok(keys, "\0\0\0\0\0\2\0\2" .. ("\0\0"):rep(6)), "--tolerance", "50ns"), "at 300 ns")

  local long = sigrok("samplerate=3 MHz\nunitsize=1\nprobe1=CLK\n", ("\0"):rep(16384) .. "\1\1\1")
  contains(agree(long, clock("#0 0! #5461333333 1! #5462000000", "1ps")), "1 edge, from 0 ps to 5.462 ms")
end)

test("a broken sigrok session is refused", function()
  local keys = "unitsize=1\nprobe1=CLK\n"
  local whole = sigrok("samplerate=1 MHz\n" .. keys, "@@@@")
  contains(refused(PULSE, whole:sub(1, -30)), "b: truncated or corrupt")
  contains(refused(PULSE, (whole:gsub("@@@@", "@@@B"))), "b: corrupt: its samples")
  contains(refused(PULSE, (whole:gsub("logic%-1%-1", "logic-1-2"))), "a chunk of its samples is missing")
  contains(refused(PULSE, sigrok(keys, "\0")), "b: its sample rate must be given")
  contains(refused(PULSE, zip({ { "notes", "" } })), "no sigrok capture")
end)

test("an FST reads like the VCD that GTKWave made it from", function()
  local variables = { "tb {", "1 ! CLK", "4 # D [3:0]", "real 64 $ V", "}" }
  local body = "#0\n0!\nbzzzz #\nr1.5 $\n#10000\n1!\nb10x1 #\n#20000\nr-2 $\n#30000\n0!"
  for timescale, option in pairs({ ["1fs"] = "", ["10ns"] = "--compress", ["1s"] = "--fastpack" }) do
    local text = vcd(variables, body, timescale)
    local fst = as_fst(text, option)
    contains(agree(text, fst), "3 signals (6 bits) and 7 edges")
    contains(differ(text:gsub("b10x1", "b00x1"), fst), "tb.D[3] is 0 in a, and 1 in b")
  end
end)

test("Verilator's FST is known to have only 0 and 1", function()
  local function made_by(version)
    return as_fst(("$version %s $end\n"):format(version) .. vcd({ "TOP {", "1 ! CLK", "}" }, "#0\n0!\n#9\n1!"))
  end
  contains(agree(clock("#0 x! #9 1!"), made_by("fstWriter")), "b has only 0 and 1")
  differ(clock("#0 x! #9 1!"), made_by("Icarus Verilog"))
end)

local function own_dump(name, ...)
  local board = harness.write("gate.wire", "Y1 OSC freq=4MHz out=CLK\nU1 74LS04 1=CLK 2=/CLK\n")
  local path = harness.path(name)
  exits(harness.wirewrap("run", board, "--engine", "reference", "--for", "1us", "--wave", path, ...), 0)
  return harness.read(path)
end

test("a run's VCD and FST agree, and a slow gate is found", function()
  local text, fst = own_dump("run.vcd"), own_dump("run.fst")
  local _, values = text:match("%$enddefinitions(.*)"):gsub("\n[01xz]", "")
  equal(agree(text, fst), ("they agree: 2 signals and %d edges, from 0 ps to 1 us\n"):format(values - 2))
  local slow = own_dump("slow.fst", "--fault", "U1=+7ns")
  contains(differ(fst, slow, "--tolerance", "6999ps"), "./CLK is ")
  agree(fst, slow, "--tolerance", "7ns")
end)

test("a short FST is refused", function()
  local fst = own_dump("run.fst")
  for _, size in ipairs({ 20, 330, #fst - 60, #fst - 10 }) do
    contains(refused(fst, fst:sub(1, size)), "b: truncated or corrupt")
  end
end)

test("Icarus's VCD and FST agree with what its source says", function()
  verilog.require_tools("iverilog")
  harness.write(
    "tb.v",
    [[`timescale 1ns/1ps
    module tb; reg [1:0] q = 0;
      initial begin $dumpfile("icarus.dump"); $dumpvars; #10 q = 1; #10 q = 2; #10 $finish; end
    endmodule]]
  )
  verilog.inside(harness.path(""), "iverilog tb.v")
  for _, format in ipairs({ "-vcd", "-fst" }) do
    verilog.inside(harness.path(""), "vvp -n a.out " .. format)
    local dump = harness.read(harness.path("icarus.dump"))
    equal(agree(singles("Q0", "Q1"), dump), "they agree: 2 signals and 3 edges, from 0 ps to 30 ns\n")
  end
end)

harness.finish()
