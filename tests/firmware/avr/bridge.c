/* Runs a flash image on simavr's ATmega1284P, and joins one register to stdin and stdout. */
#include <stdio.h>
#include <stdlib.h>

#include <simavr/sim_avr.h>
#include <simavr/sim_io.h>

static uint8_t read_wire(avr_t *avr, avr_io_addr_t address, void *unused)
{
    fflush(stdout);
    const int letter = getchar();
    if (letter == EOF) {
        exit(0);
    }
    return (uint8_t)letter;
}

static void write_wire(avr_t *avr, avr_io_addr_t address, uint8_t letter, void *unused)
{
    putchar(letter);
}

int main(int count, char **words)
{
    FILE *image = count == 2 ? fopen(words[1], "rb") : NULL;
    avr_t *avr = avr_make_mcu_by_name("atmega1284p");
    if (image == NULL || avr == NULL) {
        return 1;
    }
    avr->ramend = RAM_END;
    avr_init(avr);
    avr->codeend = fread(avr->flash, 1, avr->flashend, image);
    avr_register_io_read(avr, WIRE_ADDRESS, read_wire, NULL);
    avr_register_io_write(avr, WIRE_ADDRESS, write_wire, NULL);
    while (avr_run(avr) == cpu_Running) {
    }
    return 1;
}
