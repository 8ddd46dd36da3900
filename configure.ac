AC_INIT([wirewrap], [0.1])
AC_CONFIG_SRCDIR([sim/kernel/pins.h])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects serial-tests -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB

PKG_CHECK_MODULES([DEPS], [glib-2.0 >= 2.72 lua5.4 zlib jansson libpng libzip sndfile])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [], [AC_MSG_WARN([make check needs cmocka])])
AC_ARG_WITH([sdl], [AS_HELP_STRING([--without-sdl], [build with no --window, even if SDL2 is there])])
AS_IF([test "$with_sdl" != no],
      [PKG_CHECK_MODULES([SDL], [sdl2], [with_sdl=yes],
                         [AS_IF([test "$with_sdl" = yes], [AC_MSG_ERROR([SDL2 is not installed])],
                                [AC_MSG_WARN([--window needs SDL2])])])])
AM_CONDITIONAL([HAVE_SDL], [test "$with_sdl" = yes])
AC_SEARCH_LIBS([dlopen], [dl])
AC_SEARCH_LIBS([log], [m])
AC_SEARCH_LIBS([dsk_open], [dsk], [], [AC_MSG_ERROR([libdsk is needed for disk images])])

AC_PATH_PROG([NASM], [nasm])
AC_PATH_PROG([PASMO], [pasmo])
AS_IF([test -z "$NASM" || test -z "$PASMO"],
      [AC_MSG_ERROR([nasm and pasmo are needed to assemble the firmware])])

AC_ARG_WITH([fst-source],
  [AS_HELP_STRING([--with-fst-source=DIR], [folder with GTKWave's fstapi.c (default: Verilator's)])],
  [FST_SOURCE=$withval],
  [FST_SOURCE=`$PKG_CONFIG --variable=includedir verilator 2>/dev/null`/gtkwave])
AS_IF([test ! -f "$FST_SOURCE/fstapi.c"],
      [AC_MSG_ERROR([no fstapi.c in $FST_SOURCE: install verilator, or give --with-fst-source])])
AC_SUBST([FST_SOURCE])

AC_ARG_ENABLE([sanitizers],
  [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
      [SANITIZE="-fsanitize=address,undefined -fno-sanitize-recover=all"])
AC_SUBST([SANITIZE])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
