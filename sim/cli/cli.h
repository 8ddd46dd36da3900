/* The command line. Each subcommand has a file, and returns the exit status. */
#ifndef WIREWRAP_CLI_H
#define WIREWRAP_CLI_H

#include "base/pool.h"
#include "base/problems.h"
#include "wirewrap.h"

enum flag {
    FLAG_FOR,
    FLAG_SCRIPT,
    FLAG_TRUST_SCRIPTS,
    FLAG_WAVE,
    FLAG_PROBE,
    FLAG_REPORT,
    FLAG_SCREENSHOT,
    FLAG_SERIAL,
    FLAG_WRITE_DISK,
    FLAG_RECORD,
    FLAG_REPLACE_TAPE,
    FLAG_ENGINE,
    FLAG_NO_PASS,
    FLAG_PROFILE,
    FLAG_LOAD,
    FLAG_PARTS,
    FLAG_DISK,
    FLAG_TAPE,
    FLAG_SET,
    FLAG_FAULT,
    FLAG_CORNER,
    FLAG_SEED,
    FLAG_STRICT,
    FLAG_C,
    FLAG_OBJECT,
    FLAG_DEVICE,
    FLAG_JEDEC,
    FLAG_BIN,
    FLAG_THROUGH,
    FLAG_OUTPUT,
    FLAG_TRACKS,
    FLAG_VERILOG,
    FLAG_ZERO_DELAY,
    FLAG_DIAGRAM,
    FLAG_HTML,
    FLAG_JUNIT,
    FLAG_FAILURES,
    FLAG_AT,
    FLAG_DEPTH,
    FLAG_TOLERANCE,
    FLAG_MAP,
    FLAG_OFFSET,
    FLAG_SEEDS,
    FLAG_CORNERS,
    FLAG_VARY,
    FLAG_FAULTS,
    FLAG_VERIFY,
    FLAG_LIMIT,
    FLAG_JOBS,
    FLAG_OUT,
    FLAG_SLURM,
    FLAG_SHARE,
    FLAG_AFTER,
    FLAG_CAPTURE,
    FLAG_WINDOW,
    FLAG_CONSOLE,
    FLAG_SPEED,
    FLAG_SPARE_DISK,
    FLAG_LAST,
    FLAG_COUNT,
};

#define FLAG_BIT(flag) (UINT64_C(1) << (flag))
#define BOARD_FLAGS (FLAG_BIT(FLAG_STRICT) - FLAG_BIT(FLAG_LOAD))
#define RUN_FLAGS (FLAG_BIT(FLAG_STRICT) - 1)
#define DISK_READ_FLAGS                                                                            \
    ((RUN_FLAGS & ~(FLAG_BIT(FLAG_SCRIPT) | FLAG_BIT(FLAG_WRITE_DISK))) | FLAG_BIT(FLAG_THROUGH) | \
     FLAG_BIT(FLAG_OUTPUT) | FLAG_BIT(FLAG_TRACKS))
#define SWEEP_FLAGS                                                                                \
    (BOARD_FLAGS | FLAG_BIT(FLAG_FOR) | FLAG_BIT(FLAG_SCRIPT) | FLAG_BIT(FLAG_TRUST_SCRIPTS) |     \
     FLAG_BIT(FLAG_ENGINE) | FLAG_BIT(FLAG_NO_PASS) | FLAG_BIT(FLAG_DIAGRAM) |                     \
     (FLAG_BIT(FLAG_SHARE + 1) - FLAG_BIT(FLAG_SEEDS)))
#define DIAGNOSE_FLAGS                                                                             \
    (BOARD_FLAGS | FLAG_BIT(FLAG_FOR) | FLAG_BIT(FLAG_SCRIPT) | FLAG_BIT(FLAG_TRUST_SCRIPTS) |     \
     FLAG_BIT(FLAG_ENGINE) | FLAG_BIT(FLAG_NO_PASS) | FLAG_BIT(FLAG_PROBE) |                       \
     FLAG_BIT(FLAG_REPORT) | FLAG_BIT(FLAG_MAP) | FLAG_BIT(FLAG_FAULTS) | FLAG_BIT(FLAG_JOBS) |    \
     FLAG_BIT(FLAG_CAPTURE))
#define LIVE_FLAGS (FLAG_BIT(FLAG_LAST + 1) - FLAG_BIT(FLAG_WINDOW))

struct arguments {
    struct pool *pool;
    const char *operand, *second_operand;
    GPtrArray *values[FLAG_COUNT];
    bool help;
};

struct command {
    const char *name;    /* one word, or two */
    const char *operand; /* NULL if it takes none, two words for two, and [NAME] if optional */
    const char *summary;
    uint64_t flags;
    int (*run)(const struct arguments *arguments);
};

bool arguments_parse(const struct command *command, int count, char **words,
                     struct arguments *arguments);
void arguments_print_flags(uint64_t flags);
/* The last value given, or NULL. */
const char *arguments_value(const struct arguments *arguments, enum flag flag);
/* All of them, ending with NULL. */
const char *const *arguments_values(const struct arguments *arguments, enum flag flag);
/* Leaves *time alone if the flag was not given. False, having said why, if it is no time. */
bool arguments_time(const struct arguments *arguments, enum flag flag, int64_t *time);
/* One for each processor if --jobs was not given. False, having said why, if it is bad. */
bool arguments_jobs(const struct arguments *arguments, unsigned *jobs);
/* Words that would give these flags their values again. */
GPtrArray *arguments_words(const struct arguments *arguments, uint64_t chosen);
/* Prints "--flag value: expected ...", and returns false. */
bool arguments_refuse(const struct arguments *arguments, enum flag flag, const char *expected);

/* Where the shipped files are: in the build and source trees, or beside the installed program. */
const char *const *cli_data_folders(struct pool *pool);
/* False, having said why, if an option is bad. */
bool cli_board_options(const struct arguments *arguments, struct wirewrap_options *options);
/* False, having said why, if a file that the run is to write has nowhere to go. */
bool cli_check_outputs(const struct arguments *arguments);
/* Prints and frees them, and returns the exit status that they call for. */
int cli_tell_problems(struct problems *problems);

/* For while a script is run again, having said all that it has to say. */
int cli_mute_output(void);
void cli_restore_output(int muted);

void cli_catch_signals(void);
void cli_release_signals(void);
void cli_forget_signal(void);
/* It holds the number of the signal that has come, or 0. */
const volatile sig_atomic_t *cli_signal_flag(void);

static inline int cli_caught_signal(void)
{
    return *cli_signal_flag();
}

/* Each is false, having said why, if a --serial is bad. */
bool cli_serial_check(const struct arguments *arguments, bool *uses_stdio);
bool cli_serial_connect(const struct arguments *arguments, struct wirewrap *board);
/* Takes the user's terminal out of raw mode, as any exit does. */
void cli_serial_restore(void);

/* A run with --window or --console. It lasts as long as the board. */
struct live;

/* False, or NULL, having said why, for bad input. The second stands for wirewrap_start(). */
bool cli_live_check(const struct arguments *arguments, bool serial_on_stdio);
struct live *cli_live_open(const struct arguments *arguments, struct wirewrap *board,
                           const char *script);
enum wirewrap_status cli_live_run(const struct live *live, int64_t duration);

/* What a command adds to a run. All but `board` is optional. */
struct cli_job {
    const char *board;
    const struct wirewrap_disk_read *disk_read;
    int64_t duration; /* if not 0, in place of --for */
    /* The script when no other is given, in place of the demo. */
    const char *(*default_script)(const struct wirewrap *board);
    /* Before the script starts. False, having said why, for bad input. */
    bool (*before)(const struct arguments *arguments, struct wirewrap *board, void *context);
    /* Once the run has finished, with `status`. Returns the exit status. */
    int (*after)(const struct arguments *arguments, struct wirewrap *board, void *context,
                 int status);
    void *context;
};

/* What `run` does. Returns the exit status. */
int cli_run(const struct arguments *arguments, const struct cli_job *job);

int command_list(const struct arguments *arguments);
int command_parts(const struct arguments *arguments);
int command_check(const struct arguments *arguments);
int command_run(const struct arguments *arguments);
int command_verify(const struct arguments *arguments);
int command_sweep(const struct arguments *arguments);
int command_probe(const struct arguments *arguments);
int command_diagnose(const struct arguments *arguments);
int command_explain(const struct arguments *arguments);
int command_compare(const struct arguments *arguments);
int command_export(const struct arguments *arguments);
int command_disk_read(const struct arguments *arguments);
int command_pal(const struct arguments *arguments);
int command_import(const struct arguments *arguments);
int command_prom(const struct arguments *arguments);

/* Ends the inquiry, and prints its chain. False if it was interrupted. */
bool cli_explain(struct pool *pool, struct wirewrap_inquiry *inquiry);

/* Prints nothing unless the run was profiled. */
void cli_print_profile(const struct wirewrap *board);

#endif
