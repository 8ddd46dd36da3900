/* The text of the three files: their headings, and what each holds. */
#include "export/export.h"

enum form { DELAYED = 1, ZERO_DELAY = 2, EITHER = 3 };

static const struct lint_waiver {
    const char *file;
    enum form forms;
    const char *warning, *reason;
} waivers[] = {
    {"parts.v", EITHER, "DECLFILENAME", "one file holds all the parts"},
    {"parts.v", EITHER, "UNUSEDSIGNAL", "a part need not use each pin or bit"},
    {"parts.v", DELAYED, "ZERODLY", "#0 orders the steps of an instant"},
    {"parts.v", DELAYED, "INITIALDLY", "a nonblocking assignment marks an instant's end"},
    {"parts.v", DELAYED, "RISEFALLDLY", "gates have both delays, for other simulators"},
    {"parts.v", DELAYED, "UNUSEDPARAM", "each output has but one delay here"},
    {"parts.v", ZERO_DELAY, "LATCH", "a latch is meant to be one"},
    {"parts.v", EITHER, "UNOPTFLAT", "boards have loops through gates and latches"},
    {"parts.v", ZERO_DELAY, "SYNCASYNCNET", "a board may use one signal as a clear and as data"},
    {"board.v", ZERO_DELAY, "SYNCASYNCNET", "a board may use one signal as a clear and as data"},
    {"board.v", EITHER, "PINCONNECTEMPTY", "an output that the netlist leaves open"},
    {"board.v", DELAYED, "UNDRIVEN", "a net that the netlist leaves floating"},
    {"board.v", EITHER, "UNUSEDSIGNAL", "a net that nothing reads"},
    {"board.v", DELAYED, "MULTIDRIVEN", "a bus, whose Z has passed through a register"},
    {"board.v", EITHER, "UNOPTFLAT", "boards have loops through gates and latches"},
    {"testbench.v", EITHER, "ZERODLY", "#0 orders the steps of an instant"},
    {"testbench.v", EITHER, "UNUSEDSIGNAL", "a channel need not use each bit"},
    {"testbench.v", ZERO_DELAY, "DECLFILENAME", "this file holds the clocks and the chips too"},
    {"testbench.v", ZERO_DELAY, "PINCONNECTEMPTY", "an output that the netlist leaves open"},
    {"testbench.v", ZERO_DELAY, "UNDRIVEN", "a net that the netlist leaves floating"},
};

static const char after_time_0[] =
    "// Icarus starts each net at X, and takes its first 1 for an edge.\n"
    "`ifdef __ICARUS__\n"
    "`define WW_AFTER_TIME_0 if ($time != 0)\n"
    "`else\n"
    "`define WW_AFTER_TIME_0\n"
    "`endif\n\n";

static const char for_verilator[] =
    "`ifdef VERILATOR\n"
    "`define WW_VERILATOR 1'b1\n"
    "// A wait for nothing but a constant crashes version 5.006.\n"
    "`define WW_OR(signal) or signal\n"
    "// It would take a pin for Z whenever the pin's own part does not drive it.\n"
    "`define WW_Z_AS_1 wire\n"
    "`else\n"
    "`define WW_VERILATOR 1'b0\n"
    "`define WW_OR(signal)\n"
    "`define WW_Z_AS_1 tri1\n"
    "`endif\n\n";

static const char about_delayed_parts[] =
    "// The parts, and then the cells that they are made of. Delays are in picoseconds.\n"
    "// START is the outputs at time 0, and STORED the bits. UNSURE has a bit for each pin, which\n"
    "// is 1 if the pin's net may be X or has several drivers.\n";

static const char about_testbench[] =
    "// Run from this folder, with either of:\n"
    "//   $ iverilog *.v && vvp a.out\n"
    "//   $ verilator --binary --trace -fno-const-bit-op-tree --top-module testbench *.v &&\n"
    "//     obj_dir/Vtestbench\n"
    "// Options:\n"
    "//   +ps=N           runs for N picoseconds\n"
    "//   +nodump         prints each net's last level, in place of dump.vcd\n"
    "//   -DOUTPUTS_ONLY  when compiling, leaves the inner nets out of what is printed\n";

static struct export_file make_file(const struct export *export, const char *name,
                                    const char *about, const char *body)
{
    GString *text = text_new(export->pool);
    g_string_printf(text, "// Written by wirewrap, from %s.\n%s\n`timescale 1ps / 1ps\n",
                    text_printable(export->pool, export->design->name), about);
    for (size_t index = 0; index < G_N_ELEMENTS(waivers); index++) {
        const struct lint_waiver *waiver = &waivers[index];
        if (g_str_equal(waiver->file, name) &&
            waiver->forms & (export->zero_delay ? ZERO_DELAY : DELAYED))
            g_string_append_printf(text, "/* verilator lint_off %s */  // %s\n", waiver->warning,
                                   waiver->reason);
    }
    g_string_append_printf(text, "\n%s", body);
    return (struct export_file){name, text->str};
}

void export_files(struct export *export, struct export_file files[EXPORT_FILES])
{
    export_study_nets(export);
    /* Writing these two gathers the modules that they use. */
    const char *board = export_board(export);
    const char *testbench = export_testbench(export);
    const char *parts = export->parts_text->str;
    const char *stand_ins = export->stand_ins_text->str;
    if (export->zero_delay) {
        files[0] = make_file(export, "parts.v", "// The parts. STORED is their bits at time 0.\n",
                             pool_printf(export->pool, "%s%s", after_time_0, parts));
        testbench = pool_printf(export->pool, "%s%s", stand_ins, testbench);
    } else {
        files[0] = make_file(export, "parts.v", about_delayed_parts,
                             pool_printf(export->pool, "%s%s%s%s", for_verilator, parts, stand_ins,
                                         export->cells_text->str));
    }
    files[1] = make_file(export, "board.v", "// The nets and the packages.\n", board);
    files[2] = make_file(export, "testbench.v", about_testbench, testbench);
}
