-- Runs libFuzzer on each reader; `make fuzz` builds it and starts this.
-- An argument is a part of the names of the targets to run. FUZZ_FOLDER has the program, and keeps each
-- target's corpus, log and findings.
-- FUZZ_SECONDS is the time for each target. Files below the folder FUZZ_SEEDS are seeds too, by their extensions.

local harness = require "harness"
local seeds = require "seeds"
local quote = harness.quote

local FOLDER = assert(os.getenv("FUZZ_FOLDER"), "FUZZ_FOLDER is not set")
local SECONDS = tonumber(os.getenv("FUZZ_SECONDS")) or 60
local MORE_SEEDS = os.getenv("FUZZ_SEEDS") or ""

-- The input's file has the first extension. `shipped` says that the project's files with one of them are seeds.
local TARGETS = {
  { "wire", "board", { "wire" }, shipped = true, size = 3000 },
  { "kicad-net", "board", { "net" }, size = 60000 },
  { "kicad-pcb", "board", { "kicad_pcb" }, size = 60000 },
  { "part", "parts", { "part" }, size = 3000 },
  { "part-names", "parts", { "names" }, shipped = true, size = 1000 },
  { "palasm", "pal", { "pal", "pds" }, shipped = true, size = 3000 },
  { "pld", "pal", { "pld" }, size = 3000 },
  { "jedec", "pal", { "jed" }, size = 8000 },
  { "image", "image", { "rom", "prom", "hex", "s19" }, shipped = true, size = 2000 },
  { "diagram", "diagram", { "json5" }, size = 3000 },
  { "quantity", "quantity", { "quantity" }, size = 40 },
  { "fault", "fault", { "fault" }, size = 60 },
  { "probe", "probe", { "probe" }, size = 60 },
  { "vcd", "capture", { "vcd" }, size = 2000 },
  { "fst", "capture", { "fst" }, size = 2000 },
  { "readings", "evidence", { "readings", "vcd" }, size = 600 },
  { "map", "map", { "map" }, size = 300 },
  { "sigrok", "sigrok", { "sigrok" }, size = 8000 },
  { "imd", "disk", { "imd" }, size = 8000 },
  { "td0", "disk", { "td0" }, size = 8000 },
  { "hfe", "disk", { "hfe" }, size = 30000 },
  { "kryoflux", "disk", { "raw" }, size = 30000 },
  { "nsi", "disk", { "nsi" }, size = 180000 },
  { "raw-disk", "disk", { "img" }, size = 370000 },
  { "tape", "tape", { "wav" }, size = 2000 },
}

local function shell(command, ...)
  local words = {}
  for index, word in ipairs({ ... }) do
    words[index] = quote(word)
  end
  return harness.shell(command:format(table.unpack(words)))
end

local function gather_seeds(target)
  local name, count = target[1], 0
  local function add(bytes)
    count = count + 1
    harness.write(("%s-seeds/%d"):format(name, count), bytes:sub(1, target.size))
  end
  local function add_files(folder)
    for _, extension in ipairs(target[3]) do
      for path in shell("find -H %s -type f -iname %s", folder, "*." .. extension).stdout:gmatch("[^\n]+") do
        add(harness.read(path))
      end
    end
  end
  for _, bytes in ipairs(seeds[name] and seeds[name]() or {}) do
    add(bytes)
  end
  for _, folder in ipairs(target.shipped and { "netlists", "pal", "prom" } or {}) do
    add_files(harness.root .. "/" .. folder)
  end
  if MORE_SEEDS ~= "" then
    add_files(MORE_SEEDS)
  end
  assert(count > 0, name .. " has no seeds")
  return harness.path(name .. "-seeds")
end

local function fuzz(target)
  local name, kept = target[1], FOLDER .. "/" .. target[1]
  for file, text in pairs(seeds.BESIDE) do
    harness.write(name .. "/" .. file, text)
  end
  local result = shell("mkdir -p %s && %s %s %s %s %s %s %s %s %s >%s 2>&1", kept .. "/corpus", FOLDER .. "/readers",
    "--reader=" .. target[2], "--file=" .. harness.path(name .. "/input." .. target[3][1]),
    "-max_total_time=" .. SECONDS, "-max_len=" .. target.size, "-timeout=25", "-artifact_prefix=" .. kept .. "/",
    kept .. "/corpus", gather_seeds(target), kept .. "/log")
  local log = harness.read(kept .. "/log")
  local runs, edges = log:match("#(%d+)%s+DONE%s+cov: (%d+)")
  if result.status ~= 0 or not runs then
    error(("see %s/log\n%s"):format(kept, log:match("SUMMARY: [^\n]*") or ""), 0)
  end
  print(("# %s inputs reached %s edges"):format(runs, edges))
end

for _, target in ipairs(TARGETS) do
  harness.test(target[1], function() fuzz(target) end)
end
harness.finish()
