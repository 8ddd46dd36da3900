-- Zenith's ROM boots Zenith's disks, and finds a bad DRAM. Needs zrom_444_276_1.bin, z-dos-1.img and
-- cpm-isea.img in the folder that WIREWRAP_MEDIA names. With SCREENSHOTS set, each last screen is kept in that folder.

local harness = require "harness"

local MEDIA = os.getenv("WIREWRAP_MEDIA")

local function vendor_file(name)
  return MEDIA and io.open(MEDIA .. "/" .. name) and MEDIA .. "/" .. name
    or harness.skip("WIREWRAP_MEDIA has no " .. name)
end

local function booting(image, after)
  return {
    board = "z100",
    engines = { "compiled" },
    args = function()
      local copy = harness.write(image, harness.read(vendor_file(image)))
      return { "--load", "rom=" .. vendor_file("zrom_444_276_1.bin"), "--disk", "0=" .. copy, "--write-disk" }
    end,
    after = after,
  }
end

local function expect(text)
  assert(require("screen").wait_for(text, "25s"))
  print(("%s: %s"):format(sim.format(sim.now()), text))
end

local function answer(prompt, keys)
  expect(prompt)
  sim.wait("100ms")
  require("keyboard").type(keys)
end

local function finish(name, expected_violations)
  print(require("screen").text())
  if os.getenv("SCREENSHOTS") then
    sim.screenshot(("%s/%s.png"):format(os.getenv("SCREENSHOTS"), name))
  end
  local violations = {}
  for index, violation in ipairs(sim.violations()) do
    violations[index] = violation.text
  end
  harness.equal(table.concat(violations, "; "), expected_violations or "", "the list of violations")
end

local function mtype(image, name)
  local command = ("MTOOLS_SKIP_CHECK=1 mtype -i %s ::%s"):format(harness.quote(image), name)
  return harness.exits(harness.shell(command), 0).stdout
end

harness.sim("Z-DOS boots, lists its disk and copies a file", booting("z-dos-1.img", function()
  local original = mtype(vendor_file("z-dos-1.img"), "ALTCHAR.SYS")
  harness.equal(#original, 431, "the length of ALTCHAR.SYS")
  harness.equal(mtype(harness.path("z-dos-1.img"), "COPY.SYS"), original, "the copy")
end), function()
  expect("Z-DOS/MS-DOS BIOS release 1.00")
  answer("Enter new date:", "12-21-83\r")
  answer("Enter new time:", "\3")
  answer("(Y/N)", "Y")
  sim.wait("200ms")
  require("keyboard").type("DIR\r")
  answer("File(s)", "COPY ALTCHAR.SYS COPY.SYS\r")
  expect("File(s) copied")
  sim.wait("1s")
  finish("z-dos")
end)

harness.sim("CP/M-85 boots, and swaps processors for its BIOS calls", booting("cpm-isea.img"), function()
  expect("CP/M-85")
  expect("A>NO-OINK\n\nA>") -- the disk runs that by itself
  sim.wait("500ms")
  local swaps = sim.net("88SELD"):meter()
  require("keyboard").type("DIR\r")
  expect("A: ")
  sim.wait("500ms")
  print(("%d swaps to the 8088"):format(swaps:read().rises))
  assert(swaps:read().rises > 10, "the 8085 did not call the 8088")
  -- A read that INTRQ releases: see the findings in docs/z100-floppy.md.
  finish("cpm-85", "U211 (8088) setup: AD changed less than 30 ns before CLK (pin 19)")
end)

for _, fault in ipairs({ "U121.14=0z", "U124.14=1z", "U118.14=open" }) do
  harness.sim("the ROM's power-up test names the chip of " .. fault, {
    board = "z100",
    engines = { "compiled" },
    args = function()
      return { "--load", "rom=" .. vendor_file("zrom_444_276_1.bin"), "--fault", fault }
    end,
  }, function()
    expect("SECOND BANK RAM ERROR. CHIP " .. fault:match("^%w+"))
    if os.getenv("SCREENSHOTS") then
      sim.screenshot(("%s/%s.png"):format(os.getenv("SCREENSHOTS"), fault:match("^%w+")))
    end
  end)
end

harness.finish()
