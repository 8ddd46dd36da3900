-- Keys sent to each machine's window reach its firmware, and its screen shows them.

local harness, desktop = require "harness", require "desktop"

local function typing(board, module, ready, text, shown)
  harness.test(("the %s shows what is typed"):format(board), function()
    local script = harness.write("watch.lua", ([[
      local screen = require %q
      local function tell(word) print(word) io.stdout:flush() end
      assert(screen.wait_for(%q, "3s"))
      tell("ready")
      assert(screen.wait_for(%q, "5s"))
      tell("shown")
      sim.wait("40ms")
    ]]):format(module, ready, shown))
    local shot = harness.path("screen.png")
    local result, folder = desktop.run({ board, "--script", script, "--screenshot", shot }, ([[
      await 'grep -q ready out'; xdotool type %s; await 'grep -q shown out'; xdotool key alt+s
    ]]):format(harness.quote(text)), 600)
    harness.equal(harness.exits(result, 0).stdout, "ready\nshown\n")
    harness.contains(harness.read(folder .. "/wirewrap-1.png"), "PNG")
    if os.getenv("SCREENSHOTS") then
      harness.shell(("cp %s %s/%s-window.png"):format(shot, harness.quote(os.getenv("SCREENSHOTS")), board))
    end
  end)
end

typing("z100", "screen", "No disk to boot", "Hello, world!", "Hello, world!")
typing("rm380z", "machine", "380Z", "Hello, world!", "Hello, world!")
typing("advantage", "screen", "ADVANTAGE", "Hello!", "Hello!")
typing("attache816", "screen", "8086>", "Hello!", "8086>Hello!")

harness.test("Alt+R resets the Z-100", function()
  local script = harness.write("reset.lua", [[
    sim.wait("1ms") print("ready") io.stdout:flush()
    assert(sim.net("RESET*"):falling("2s")) assert(sim.net("RESET*"):rising("10ms"))
  ]])
  harness.exits(desktop.run({ "z100", "--script", script }, "await 'grep -q ready out'; xdotool key alt+r"), 0)
end)

harness.finish()
