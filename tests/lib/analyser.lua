-- A logic analyser: it samples a dump of single nets or pins, and saves the samples as its software would.

local harness = require "harness"

local analyser = {}

-- Returns { names, rate, samples }, where a sample has a 0 or a 1 for each name. A floating pin reads
-- high, and one that is fought over keeps its level.
function analyser.sample(vcd, from, count, rate)
  local header, body = harness.read(vcd):match("^(.-)%$enddefinitions %$end(.*)$")
  local capture, channel_of, levels = { names = {}, rate = rate, samples = {} }, {}, {}
  for id, name in header:gmatch("%$var %S+ 1 (%S+) (%S+)") do
    table.insert(capture.names, name)
    channel_of[id], levels[#capture.names] = #capture.names, "0"
  end
  local samples = capture.samples
  local function sample_until(time)
    local word
    while #samples < count and from + #samples * 1e12 / rate < time do
      word = word or table.concat(levels)
      samples[#samples + 1] = word
    end
  end
  for first, rest in body:gmatch("(%S)(%S*)") do
    if first == "#" then
      sample_until(tonumber(rest))
    elseif first == "0" or first == "1" or first == "z" then
      levels[channel_of[rest]] = first == "0" and "0" or "1"
    end
  end
  assert(#samples == count, "the dump ends before the capture does")
  return capture
end

-- Runs a board with these arguments, and samples its `pins`.
function analyser.capture(spec, board, ...)
  local dump = harness.path("analysed.vcd")
  local last = spec.from + math.ceil(spec.count * 1e12 / spec.rate)
  harness.exits(harness.wirewrap("run", board, { ... }, "--for", ("%dps"):format(last), "--wave", dump,
    "--probe", table.concat(spec.pins, ",")), 0)
  return analyser.sample(dump, spec.from, spec.count, spec.rate)
end

-- Its times start at 0, in units of 100 ps.
function analyser.vcd(capture, name)
  local lines, last = { "$timescale 100 ps $end", "$scope module analyser $end" }, ""
  for channel, signal in ipairs(capture.names) do
    lines[#lines + 1] = ("$var wire 1 %c %s $end"):format(64 + channel, signal)
  end
  lines[#lines + 1] = "$upscope $end\n$enddefinitions $end"
  local function stamp(index)
    lines[#lines + 1] = ("#%d"):format(math.floor((index - 1) * 1e10 / capture.rate + 0.5))
  end
  for index, word in ipairs(capture.samples) do
    if word ~= last then
      stamp(index)
      for channel = 1, #word do
        if word:byte(channel) ~= last:byte(channel) then
          lines[#lines + 1] = ("%s%c"):format(word:sub(channel, channel), 64 + channel)
        end
      end
    end
    last = word
  end
  stamp(#capture.samples + 1)
  return harness.write(name, table.concat(lines, "\n") .. "\n")
end

-- Of eight channels at most.
function analyser.sigrok(capture, name)
  local keys, bytes = ("samplerate=%d\nunitsize=1\n"):format(capture.rate), {}
  for channel, signal in ipairs(capture.names) do
    keys = ("%sprobe%d=%s\n"):format(keys, channel, signal)
  end
  for index, word in ipairs(capture.samples) do
    bytes[index] = string.char(tonumber(word:reverse(), 2))
  end
  return harness.write(name, require("sigrok_files").session(keys, table.concat(bytes)))
end

-- The chips on each line of a diagnosis, and the pin to probe next.
function analyser.suspects(text)
  local lines = {}
  for line in text:gmatch("[^\n]+") do
    if line:find("%)$") and not line:find("^probe next") then
      lines[#lines + 1] = {}
      for chip in line:gmatch("(%S+) %b()") do
        table.insert(lines[#lines], chip)
      end
    end
  end
  return lines, text:match("probe next: (%S+%.%d+)")
end

-- The number of the line that has this chip, or nil.
function analyser.line_of(lines, wanted)
  for number, line in ipairs(lines) do
    for _, chip in ipairs(line) do
      if chip == wanted then
        return number
      end
    end
  end
end

return analyser
