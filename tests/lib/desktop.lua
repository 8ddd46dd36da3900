-- Runs wirewrap in a window on an X server of its own, and works it with xdotool.

local harness = require "harness"

local desktop = {}

local PRELUDE = [[
cd "$FOLDER"
# SDL and Xlib keep memory to the end.
export ASAN_OPTIONS=detect_leaks=0 SDL_AUDIODRIVER=disk SDL_DISKAUDIOFILE=sound.raw SDL_VIDEODRIVER=x11
%s >out 2>err &
program=$!
trap 'kill $program 2>/dev/null; cat out; cat err >&2' EXIT
# Tries a command until it succeeds, for as long as the program runs.
await() {
  until eval "$1"; do kill -0 $program || exit 9; sleep 0.05; done
}
await 'window=$(xdotool search --name " - wirewrap - ")'
title() { xdotool getwindowname $window; }
%s
wait $program
]]

-- `steps` is shell, with await and title. Returns the run's result, and the folder that it ran in.
function desktop.run(arguments, steps, seconds)
  if harness.shell("command -v xvfb-run && command -v xdotool").status ~= 0 then
    harness.skip("Xvfb or xdotool is not installed")
  elseif harness.shell("SDL_VIDEODRIVER=none " .. harness.command("run", harness.write("none.wire", "U1 74LS04"),
    "--window", "--engine", "reference")).stderr:find("without SDL2") then
    harness.skip("the build has no SDL2")
  end
  local folder = harness.path("desktop")
  local program = harness.shell("realpath " .. harness.quote(harness.program)).stdout:gsub("\n", "")
  local words = harness.command("run", arguments, "--window"):sub(#harness.quote(harness.program) + 1)
  local script = harness.write("desktop.sh", PRELUDE:format(harness.quote(program) .. words, steps))
  return harness.shell(("rm -rf %s; mkdir %s; FOLDER=%s xvfb-run -a -s '-screen 0 800x600x24' timeout %d sh %s"):format(
    folder, folder, folder, seconds or 120, script)), folder
end

return desktop
