-- `run --console`. Times are the 74LS161's typical 13 ns and 18 ns from a clock, by its data sheet.

local harness = require "harness"
local equal, contains, exits = harness.equal, harness.contains, harness.exits

local BOARD = [[
Y1 OSC     freq=1MHz out=CLK
U1 74LS161 1=/RESET 2=CLK 7,9,10=VCC DATA=GND Q=Q[0:3]
R1 RC      time=3us out=/RESET
]]

local function command(netlist, ...)
  return harness.command("run", harness.write("board.wire", netlist), "--console", "--engine", "reference", ...)
end

local function session(input, ...)
  return harness.shell(("%s <%s"):format(command(BOARD, ...), harness.quote(harness.write("input", input))))
end

harness.test("the board runs only while a command waits", function()
  for _, engine in ipairs({ "reference", "compiled" }) do
    local result = exits(session([[
      now()
      run("10us")
      now()
      local _ = net("Q3"):falling() fell = now()
      net("Q[0:3]"):get(), now() - fell
      net("CLK"):rising() ; sim.wait("50ns")
      net("Q[0:3]"):get()
    ]], "--engine", engine), 0)
    equal(result.stdout, "0\n10000000\n0\t0\n1\n")
  end
end)

harness.test("a command may take several lines, and end as Windows ends them", function()
  equal(exits(session("\239\187\191for n = 1, 2 do\r\n  print(n)\r\nend\r\n1 + 2"), 0).stdout, "1\n2\n3\n")
end)

harness.test("an error is told, and the next command still runs", function()
  local result = exits(session('net("Q9")\n)\ntask = sim.spawn(error, "beside")\nwhy("Q9")\nprint("on")\nif 1 then'), 0)
  equal(result.stdout, "on\n")
  for _, text in ipairs({ "the board has no net 'Q9'", "unexpected symbol near ')'", "beside", "'end' expected" }) do
    contains(result.stderr, text)
  end
end)

harness.test("why() follows an edge to the clock, or to what was typed", function()
  local text = exits(session('run("5us") net("Q1"):rising()\nwhy("Q1")'), 0).stdout
  assert(text:find("Q1 rises +13 ns +U1 %(74LS161%): clock CLK"), text)
  contains(text, "13 ns from a clock")

  -- The second force comes in the same picosecond as the question, but after it.
  text = exits(session([[
    run("5us") net("Q1"):rising()
    net("/RESET"):force(0) run("1us") why("Q1") net("Q1"):force(1)
    why("Q1", 1)
  ]]), 0).stdout
  assert(text:find("Q1 falls.-clear.-/RESET falls.-forces.-Q1 rises[^\n]*forces"), text)
end)

harness.test("a script runs beside the commands, and its failure pauses the board", function()
  local script = harness.write("script.lua", 'count = 1 sim.wait("7us") count = 2 sim.wait("1us") assert(count == 2)')
  equal(exits(session('count\nrun()\ncount, now()', "--script", script), 0).stdout, "1\n2\t8000000\n")
  local result = exits(session('run("7500ns") count = 3 run("1ms")\nnow()', "--script", script), 1)
  equal(result.stdout, "8000000\n")
  contains(result.stderr, "script.lua:1:1: assertion failed")
end)

harness.test("a wait ends with --for, or when nothing can happen", function()
  local result = exits(session('run("2ms")\nnow()', "--for", "1ms"), 0)
  equal(result.stdout, "1000000000\n")
  contains(result.stderr, "the time of --for is over")
  result = exits(harness.shell("printf 'net(\"Y\"):rising()\\nnow()' | " .. command("U1 74LS04 1=VCC 2=Y")), 0)
  equal(result.stdout, "0\n")
  contains(result.stderr, "can no longer happen")
end)

harness.test("the run's files are written when the input ends, or at quit()", function()
  local report = harness.path("report.json")
  equal(exits(session('run("4us")\nquit()\nprint("late")', "--report", report), 0).stdout, "")
  contains(harness.read(report), '"simulated_ps": 4000000')
end)

harness.test("on a terminal, Ctrl-C gives the prompt back", function()
  local started, log = harness.path("started"), harness.path("log")
  local function after(test)
    return ("until %s; do sleep 0.05; done"):format(test)
  end
  local typist = ([[echo 'io.open("%s", "w"):close() run()'; %s; printf '\003'; %s; echo 'print(6 * 7) quit()']])
    :format(started, after("test -e " .. started), after(("test $(grep -c 's> ' %s) -ge 2"):format(log)))
  exits(harness.shell(("(%s) | timeout 60 script -qefc %s %s"):format(typist,
    harness.quote("exec " .. command(BOARD)), log)), 0)
  contains(harness.read(log), "42")
end)

harness.test("the console and a serial line cannot share the input", function()
  contains(exits(session("", "--serial", "T1=stdio"), 2).stderr, "expected a pty")
end)

harness.finish()
