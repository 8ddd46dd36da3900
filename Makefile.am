AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/sim -isystem $(FST_SOURCE) $(DEPS_CFLAGS) $(SDL_CFLAGS) $(CMOCKA_CFLAGS) \
	-DSOURCE_DIR='"$(abs_srcdir)"'
AM_CFLAGS = -std=c11 -Wall -Wextra -Wconversion -Wshadow $(WERROR) $(SANITIZE)
ARFLAGS = cr

check_PROGRAMS =
CHECK_LONG =
EXTRA_DIST = LICENSE README.md bootstrap docs build-aux/embed.sh build-aux/list-models.sh \
	.ci .clang-format .clang-tidy .gitignore .luacheckrc
CLEANFILES =

# ---- The library ----

lib_LIBRARIES = libwirewrap.a
include_HEADERS = sim/wirewrap.h
include sim/sources.am

RUNTIME_TEXT = sim/base/signal.h sim/kernel/clock.h sim/kernel/edges.h sim/kernel/pins.h \
	sim/compile/runtime_queue.h sim/compile/runtime.h \
	sim/compile/runtime_cones.h sim/compile/runtime_loop.h
nodist_libwirewrap_a_SOURCES = runtime_text.c
CLEANFILES += runtime_text.c
runtime_text.c: $(RUNTIME_TEXT) build-aux/embed.sh
	$(AM_V_GEN)(cd $(srcdir) && $(SHELL) build-aux/embed.sh $(RUNTIME_TEXT)) >$@.tmp && mv $@.tmp $@

MODEL_DECLARATIONS = $(sort $(wildcard $(addprefix $(srcdir)/sim/, \
	analog/*.h chips/*.h chips/*/*.h world/*.h)))
nodist_libwirewrap_a_SOURCES += all_models.c
CLEANFILES += all_models.c
all_models.c: $(MODEL_DECLARATIONS) build-aux/list-models.sh
	$(AM_V_GEN)$(SHELL) $(srcdir)/build-aux/list-models.sh $(MODEL_DECLARATIONS) >$@.tmp && mv $@.tmp $@

# Part of the key of every cached board, so that no other version of the program can answer for it.
IDENTITY_TEXT = $(sort $(wildcard $(addprefix $(srcdir)/, \
	sim/*.[ch] sim/*/*.[ch] sim/*/*/*.[ch] build-aux/embed.sh))) runtime_text.c
nodist_libwirewrap_a_SOURCES += source_identity.c
CLEANFILES += source_identity.c
source_identity.c: $(IDENTITY_TEXT)
	$(AM_V_GEN)sum=$$(cat $(IDENTITY_TEXT) | sha256sum) && \
		echo "const char source_identity[] = \"$${sum%% *}\";" >$@.tmp && mv $@.tmp $@

# GTKWave's writer is not ours to lint or sanitize.
FST_OBJECTS = fst/fstapi.o fst/fastlz.o fst/lz4.o
libwirewrap_a_LIBADD = $(FST_OBJECTS)
CLEANFILES += $(FST_OBJECTS)
$(FST_OBJECTS):
	$(AM_V_CC)$(MKDIR_P) fst && $(CC) $(CPPFLAGS) $(CFLAGS) -w -DFST_CONFIG_INCLUDE='"fst_config.h"' \
		-c -o $@ $(FST_SOURCE)/$(@F:.o=.c)

# ---- The program ----

bin_PROGRAMS = wirewrap
wirewrap_SOURCES = sim/cli/arguments.c sim/cli/board.c sim/cli/check.c sim/cli/cli.h \
	sim/cli/disk.c sim/cli/export.c sim/cli/list.c sim/cli/main.c sim/cli/outputs.c \
	sim/cli/pal.c sim/cli/parts.c sim/cli/profile.c sim/cli/prom.c sim/cli/run.c sim/cli/serial.c \
	sim/cli/mute.c sim/cli/probe.c sim/cli/signals.c
wirewrap_LDADD = libwirewrap.a $(DEPS_LIBS)
EXTRA_wirewrap_DEPENDENCIES = wirewrap.uninstalled

CLEANFILES += wirewrap.uninstalled
wirewrap.uninstalled: Makefile
	$(AM_V_GEN)echo '$(srcdir)' >$@

include netlists/boards.am
include build-aux/install.am
include tests/tests.am
include sim/chips/wd179x.am
include sim/compare/compare.am
include sim/diagnose/diagnose.am
include sim/explain/explain.am
include sim/export/export.am
include sim/kicad/kicad.am
include sim/live/live.am
include sim/logic/logic.am
include sim/sweep/sweep.am
include sim/verify/verify.am
include sim/world/disks.am
include sim/world/serial.am
include sim/world/sound.am
include sim/world/tapes.am
include sim/world/video.am
include sim/chips/zilog.am
include sim/chips/peripherals.am
include sim/chips/mcs48.am
include sim/chips/upd765.am
include netlists/advantage/advantage.am
include netlists/attache816/attache816.am
include netlists/zobex/zobex.am
include netlists/rm380z/rm380z.am
include tests/fuzz/fuzz.am
include tests/vectors/vectors.am
include tests/long/long.am

check-long: $(CHECK_LONG)
.PHONY: check-long
