/* The program of the simulated AVR. It speaks the line protocol through one register. */
#include "ranksum_vectors.h" /* first, for the size of the session */

#include "emulated.c"

#define WIRE (*(volatile char *)WIRE_ADDRESS)

typedef char int_has_16_bits[sizeof(int) == 2 && sizeof(size_t) == 2 ? 1 : -1];

int main(void)
{
    for (;;) {
        size_t length = 0;
        for (char letter = WIRE; letter != '\n'; letter = WIRE) {
            request[length] = letter;
            length++;
        }
        request[length] = '\0';
        answer();
        for (const char *letter = reply; *letter != '\0'; letter++) {
            WIRE = *letter;
        }
        WIRE = '\n';
    }
}
