#include "cli/cli.h"

#include "base/quantity.h"
#include "base/suggest.h"
#include "sweep/plan.h"

#include <stdio.h>
#include <string.h>

#define MOST_JOBS 1024

static const struct {
    const char *name, *value, *help;
} flags[FLAG_COUNT] = {
    [FLAG_FOR] = {"--for", "TIME", "simulated time, in ps, ns, us, ms or s"},
    [FLAG_SCRIPT] = {"--script", "FILE", "Lua stimulus; without --for, the run ends when it does"},
    [FLAG_TRUST_SCRIPTS] = {"--trust-scripts", NULL, "let Lua run programs and load C modules"},
    [FLAG_WAVE] = {"--wave", "FILE", "dump waveforms to a .fst or .vcd file"},
    [FLAG_PROBE] = {"--probe", "NAME", "only this net, bus, pin or glob; repeatable"},
    [FLAG_REPORT] = {"--report", "FILE", "write the run's figures and violations as JSON"},
    [FLAG_SCREENSHOT] = {"--screenshot", "FILE", "write the CRT's last whole frame as a PNG"},
    [FLAG_SERIAL] = {"--serial", "REF=END", "connect a terminal to 'stdio' or to a new 'pty'"},
    [FLAG_WRITE_DISK] = {"--write-disk", NULL, "save what the board writes in the disks' files"},
    [FLAG_RECORD] = {"--record", "[N=]FILE", "record a new WAV file in recorder N; repeatable"},
    [FLAG_REPLACE_TAPE] = {"--replace-tape", NULL, "let a recording replace a file that exists"},
    [FLAG_ENGINE] = {"--engine", "NAME", "compiled (default) or reference"},
    [FLAG_NO_PASS] = {"--no-pass", "NAME", "turn an optimiser pass off, such as sleep; repeatable"},
    [FLAG_PROFILE] = {"--profile", NULL, "print the events and time of the dearest parts and nets"},
    [FLAG_LOAD] = {"--load", "REF=FILE", "contents of a ROM, PROM or PAL; 'rom' is the boot ROM"},
    [FLAG_PARTS] = {"--parts", "DIR", "a folder of your own .part files; repeatable"},
    [FLAG_DISK] = {"--disk", "N=FILE", "a disk in drive N; repeatable"},
    [FLAG_TAPE] = {"--tape", "[N=]FILE", "a WAV file to play in recorder N; repeatable"},
    [FLAG_SET] = {"--set", "NAME=VALUE", "an option of the board, or a value such as Y1.freq=8MHz"},
    [FLAG_FAULT] = {"--fault", "SPEC",
                    "U1.3=0, =1, =0z, =1z or =open; U1=removed, U1=+60ns or A+B=short"},
    [FLAG_CORNER] = {"--corner", "NAME", "delays: min, typ (default), max or random"},
    [FLAG_SEED] = {"--seed", "N", "all randomness (default 1)"},
    [FLAG_STRICT] = {"--strict", NULL, "fail on warnings too"},
    [FLAG_C] = {"--c", "FILE", "write the C that the compiled engine runs"},
    [FLAG_OBJECT] = {"--object", "DIR", "build that C into DIR, for a data folder's compiled/"},
    [FLAG_DEVICE] = {"--device", "NAME", "the device, such as 16L8, if the file names none"},
    [FLAG_JEDEC] = {"--jedec", "FILE", "assemble it into this fuse map"},
    [FLAG_BIN] = {"--bin", "FILE", "write the image as raw bytes"},
    [FLAG_THROUGH] = {"--through", "BOARD", "the board whose drive and controller read it"},
    [FLAG_OUTPUT] = {"-o", "FILE", "the file to write"},
    [FLAG_TRACKS] = {"--tracks", "A-B", "only these cylinders"},
    [FLAG_VERILOG] = {"--verilog", "DIR", "write the board as Verilog, with a testbench"},
    [FLAG_ZERO_DELAY] = {"--zero-delay", NULL, "make that Verilog synthesizable, with no delays"},
    [FLAG_DIAGRAM] = {"--diagram", "FILE", "a timing diagram of your own; repeatable"},
    [FLAG_HTML] = {"--html", "FILE", "draw the results on one self-contained page"},
    [FLAG_JUNIT] = {"--junit", "FILE", "write the results as JUnit XML"},
    [FLAG_FAILURES] = {"--failures", "DIR", "where each failure's waveforms go"},
    [FLAG_AT] = {"--at", "TIME", "explain the net's last edge up to this time"},
    [FLAG_DEPTH] = {"--depth", "N", "follow at most so many causes"},
    [FLAG_TOLERANCE] = {"--tolerance", "TIME", "edges this close count as the same"},
    [FLAG_MAP] = {"--map", "A=B", "a signal's name on each side, or a file of these; repeatable"},
    [FLAG_OFFSET] = {"--offset", "TIME", "add this to the second file's times"},
    [FLAG_SEEDS] = {"--seeds", "A-B", "a run for each of these seeds, such as 1-100 or 3,7"},
    [FLAG_CORNERS] = {"--corners", "[LIST]", "a run for min, typ and max, or for those listed"},
    [FLAG_VARY] = {"--vary", "NAME=LIST", "a run for each value, as --set takes it; repeatable"},
    [FLAG_FAULTS] = {"--faults", "GLOB", "a run for each fault of these parts or pins; repeatable"},
    [FLAG_VERIFY] = {"--verify", NULL, "check the board's diagrams even with a --script"},
    [FLAG_LIMIT] = {"--limit", "TIME", "give up on a script that has not ended by then"},
    [FLAG_JOBS] = {"--jobs", "N", "how many runs at a time (default: one for each processor)"},
    [FLAG_OUT] = {"--out", "DIR", "where the results go (default wirewrap-sweep)"},
    [FLAG_SLURM] = {"--slurm", NULL, "submit the runs as a Slurm job array, and wait for it"},
    [FLAG_SHARE] = {"--share", "I/N", "do only the I-th of N shares of the runs, and no table"},
    [FLAG_AFTER] = {"--after", "TIME", "read from this time on (default: the run's last half)"},
    [FLAG_CAPTURE] = {"--capture", "FILE",
                      "a VCD, FST or sigrok file, or a table of readings; repeatable"},
    [FLAG_WINDOW] = {"--window", NULL, "show the screen, play the sound and take the keys"},
    [FLAG_CONSOLE] = {"--console", NULL, "pause the board, and give a Lua prompt"},
    [FLAG_SPEED] = {"--speed", "N", "the window's limit against real time, or max (default 1)"},
    [FLAG_SPARE_DISK] = {"--spare-disk", "FILE", "a disk for the window to change to; repeatable"},
    [FLAG_LAST] = {"--last", "TIME", "how much the window's dump key keeps (default 5ms)"},
};

void arguments_print_flags(uint64_t chosen)
{
    for (enum flag flag = 0; flag < FLAG_COUNT; flag++)
        if (chosen & FLAG_BIT(flag))
            printf("  %-15s %-11s %s\n", flags[flag].name,
                   flags[flag].value ? flags[flag].value : "", flags[flag].help);
}

static enum flag find_flag(const struct command *command, const char *name, struct pool *pool)
{
    struct suggestion suggestion = suggest_start(name);
    for (enum flag flag = 0; flag < FLAG_COUNT; flag++) {
        if (!(command->flags & FLAG_BIT(flag)))
            continue;
        if (strcmp(flags[flag].name, name) == 0)
            return flag;
        suggest_offer(&suggestion, flags[flag].name);
    }
    fprintf(stderr, "%s: 'wirewrap %s' has no such option%s\n", name, command->name,
            suggestion.best ? suggest_text(pool, &suggestion) : "; see --help");
    return FLAG_COUNT;
}

/* Steps *next over the flag's value, if that is a word of its own. */
static bool take_flag(const struct command *command, char **words, int *next,
                      struct arguments *arguments)
{
    char *value = pool_strdup(arguments->pool, words[*next]);
    const char *name = strsep(&value, "=");
    enum flag flag = find_flag(command, name, arguments->pool);
    if (flag == FLAG_COUNT)
        return false;
    const char *following = words[*next + 1];
    bool is_bare = flag == FLAG_CORNERS && !value && !(following && sweep_names_corners(following));
    bool takes_value = flags[flag].value && !is_bare;
    if (takes_value && !value && following && !g_str_has_prefix(following, "--"))
        value = words[++*next];
    if (takes_value ? !value || !*value : value != NULL) {
        fprintf(stderr, "%s: expected %s after it\n", name,
                flags[flag].value ? flags[flag].value : "nothing");
        return false;
    }
    g_ptr_array_insert(arguments->values[flag], (gint)arguments->values[flag]->len - 1,
                       value ? value : "");
    return true;
}

bool arguments_parse(const struct command *command, int count, char **words,
                     struct arguments *arguments)
{
    for (enum flag flag = 0; flag < FLAG_COUNT; flag++) {
        arguments->values[flag] = pool_list(arguments->pool);
        g_ptr_array_add(arguments->values[flag], NULL);
    }
    bool only_operands = false;
    bool takes_two = command->operand && strchr(command->operand, ' ');
    const char **last_operand = takes_two ? &arguments->second_operand : &arguments->operand;
    for (int next = 0; next < count; next++) {
        const char *word = words[next];
        if (only_operands || word[0] != '-') {
            if (!command->operand || *last_operand) {
                fprintf(stderr, "%s: 'wirewrap %s' does not expect this; see --help\n", word,
                        command->name);
                return false;
            }
            *(arguments->operand ? last_operand : &arguments->operand) = word;
        } else if (strcmp(word, "--") == 0) {
            only_operands = true;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            arguments->help = true;
        } else if (!take_flag(command, words, &next, arguments)) {
            return false;
        }
    }
    bool complete =
        arguments->help || !command->operand || *command->operand == '[' || *last_operand;
    if (!complete && takes_two)
        fprintf(stderr, "wirewrap %s: expected two operands, %s; see --help\n", command->name,
                command->operand);
    else if (!complete)
        fprintf(stderr, "wirewrap %s: expected %s %s; see --help\n", command->name,
                strchr("AEIOU", *command->operand) ? "an" : "a", command->operand);
    return complete;
}

const char *arguments_value(const struct arguments *arguments, enum flag flag)
{
    const GPtrArray *values = arguments->values[flag];
    return values->len > 1 ? values->pdata[values->len - 2] : NULL;
}

const char *const *arguments_values(const struct arguments *arguments, enum flag flag)
{
    return (const char *const *)arguments->values[flag]->pdata;
}

bool arguments_time(const struct arguments *arguments, enum flag flag, picos *time)
{
    const char *text = arguments_value(arguments, flag);
    return !text || quantity_parse_time(text, time) ||
           arguments_refuse(arguments, flag, quantity_expected(UNIT_TIME));
}

bool arguments_jobs(const struct arguments *arguments, unsigned *jobs)
{
    const char *text = arguments_value(arguments, FLAG_JOBS);
    guint64 count = g_get_num_processors();
    if (text && !g_ascii_string_to_unsigned(text, 10, 1, MOST_JOBS, &count, NULL))
        return arguments_refuse(arguments, FLAG_JOBS,
                                "a whole number from 1 to " G_STRINGIFY(MOST_JOBS));
    *jobs = (unsigned)count;
    return true;
}

GPtrArray *arguments_words(const struct arguments *arguments, uint64_t chosen)
{
    GPtrArray *words = pool_list(arguments->pool);
    for (enum flag flag = 0; flag < FLAG_COUNT; flag++)
        for (const char *const *value = arguments_values(arguments, flag);
             (chosen & FLAG_BIT(flag)) && *value; value++)
            g_ptr_array_add(words, pool_printf(arguments->pool, "%s%s%s", flags[flag].name,
                                               **value ? "=" : "", *value));
    return words;
}

bool arguments_refuse(const struct arguments *arguments, enum flag flag, const char *expected)
{
    fprintf(stderr, "%s %s: expected %s\n", flags[flag].name, arguments_value(arguments, flag),
            expected);
    return false;
}
