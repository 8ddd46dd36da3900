#include "cli/cli.h"

#include "base/suggest.h"

#include <stdio.h>
#include <string.h>

static const struct command commands[] = {
    {"list", NULL, "list the shipped boards", 0, command_list},
    {"parts", "[NAME]", "list the library, or the parts that a word or a glob finds; or show one",
     FLAG_BIT(FLAG_PARTS), command_parts},
    {"check", "BOARD", "check a board's wiring, and count it", BOARD_FLAGS | FLAG_BIT(FLAG_STRICT),
     command_check},
    {"run", "BOARD", "run a board; with neither --for nor --script, its demo.lua",
     RUN_FLAGS | LIVE_FLAGS, command_run},
    {"verify", "BOARD", "run a board against its timing diagrams, and print each margin",
     RUN_FLAGS | FLAG_BIT(FLAG_DIAGRAM) | FLAG_BIT(FLAG_HTML) | FLAG_BIT(FLAG_JUNIT) |
         FLAG_BIT(FLAG_FAILURES),
     command_verify},
    {"sweep", "BOARD", "run a script or the timing diagrams over seeds, corners, values and faults",
     SWEEP_FLAGS, command_sweep},
    {"probe", "BOARD REF", "print what a logic probe shows on each pin of a chip",
     RUN_FLAGS | FLAG_BIT(FLAG_AFTER), command_probe},
    {"diagnose", "BOARD", "name the chips whose faults would explain a capture of a sick board",
     DIAGNOSE_FLAGS, command_diagnose},
    {"explain", "BOARD NET", "print the chain of causes of a net's edge",
     RUN_FLAGS | FLAG_BIT(FLAG_AT) | FLAG_BIT(FLAG_DEPTH), command_explain},
    {"export", "BOARD", "write a board for other tools",
     RUN_FLAGS | FLAG_BIT(FLAG_C) | FLAG_BIT(FLAG_OBJECT) | FLAG_BIT(FLAG_VERILOG) |
         FLAG_BIT(FLAG_ZERO_DELAY),
     command_export},
    {"import", "FILE", "convert a KiCad netlist or board to a .wire file",
     FLAG_BIT(FLAG_OUTPUT) | FLAG_BIT(FLAG_PARTS), command_import},
    {"compare", "FILE FILE", "find the first difference between two dumps or captures",
     FLAG_BIT(FLAG_PROBE) | FLAG_BIT(FLAG_TOLERANCE) | FLAG_BIT(FLAG_MAP) | FLAG_BIT(FLAG_OFFSET),
     command_compare},
    {"disk read", "IMAGE", "read a disk through a board's controller, into a raw image",
     DISK_READ_FLAGS, command_disk_read},
    {"pal", "FILE", "print a PAL's source or fuse map as equations, or assemble it",
     FLAG_BIT(FLAG_DEVICE) | FLAG_BIT(FLAG_JEDEC), command_pal},
    {"prom", "FILE", "print an image's size and checksums", FLAG_BIT(FLAG_BIN), command_prom},
};

static void print_usage(FILE *stream)
{
    fputs("usage: wirewrap COMMAND [ARGUMENTS]\n\n", stream);
    for (size_t index = 0; index < G_N_ELEMENTS(commands); index++)
        fprintf(stream, "  %-9s %-9s %s\n", commands[index].name,
                commands[index].operand ? commands[index].operand : "", commands[index].summary);
    fputs("\nBOARD is a shipped name or a netlist file. 'wirewrap COMMAND --help' lists the "
          "options.\n",
          stream);
}

static int run_command(const struct command *command, int count, char **words, struct pool *pool)
{
    struct arguments arguments = {.pool = pool};
    if (!arguments_parse(command, count, words, &arguments))
        return WIREWRAP_BAD_INPUT;
    if (!arguments.help)
        return command->run(&arguments);
    printf("usage: wirewrap %s %s\n%s\n", command->name, command->operand ? command->operand : "",
           command->summary);
    arguments_print_flags(command->flags);
    return WIREWRAP_OK;
}

static int run_two_words(const struct command *command, const char *second, int count, char **words,
                         struct pool *pool)
{
    if (count > 0 && strcmp(words[0], second) == 0)
        return run_command(command, count - 1, words + 1, pool);
    if (count > 0 && (strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0))
        return run_command(command, 1, words, pool);
    fprintf(stderr, "wirewrap: expected '%s %s'; see --help\n", command->name, command->operand);
    return WIREWRAP_BAD_INPUT;
}

static int dispatch(int count, char **words, struct pool *pool)
{
    if (count == 0) {
        print_usage(stderr);
        return WIREWRAP_BAD_INPUT;
    }
    const char *name = words[0];
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        print_usage(stdout);
        return WIREWRAP_OK;
    }
    if (strcmp(name, "--version") == 0) {
        puts(PACKAGE_STRING);
        return WIREWRAP_OK;
    }
    struct suggestion suggestion = suggest_start(name);
    for (size_t index = 0; index < G_N_ELEMENTS(commands); index++) {
        char *second = pool_strdup(pool, commands[index].name);
        if (strcmp(name, strsep(&second, " ")) == 0)
            return second ? run_two_words(&commands[index], second, count - 1, words + 1, pool)
                          : run_command(&commands[index], count - 1, words + 1, pool);
        suggest_offer(&suggestion, commands[index].name);
    }
    fprintf(stderr, "wirewrap: there is no command '%s'%s\n", name,
            suggestion.best ? suggest_text(pool, &suggestion) : "; see --help");
    return WIREWRAP_BAD_INPUT;
}

int main(int argc, char **argv)
{
    struct pool *pool = pool_new();
    int status = dispatch(argc - 1, argv + 1, pool);
    pool_free(pool);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fputs("wirewrap: cannot write to the standard output\n", stderr);
        return status ? status : WIREWRAP_BAD_INPUT;
    }
    return status;
}
