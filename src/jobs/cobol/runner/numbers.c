/* Makes bad numbers, and a division by zero, act as they do on z/OS. translation.ts puts in the calls. */
#include <string.h>
#include <gmp.h>
#include <libcob.h>

void recfs_end(const char *how, const char *detail, int code);

/* libcob's check also stops at blanks, and at signs that the machine accepts. */
void cob_check_numeric(const cob_field *field, const char *name) {
  int valid = 1, type = COB_FIELD_TYPE(field), last = field->size - 1;
  for (int at = 0; at <= last; at++) {
    int byte = field->data[at], sign = at == last && !COB_FIELD_NO_SIGN_NIBBLE(field);
    if (type == COB_TYPE_NUMERIC_PACKED) valid &= byte < 0xa0 && ((byte & 15) > 9) == sign;
    else if (type == COB_TYPE_NUMERIC_DISPLAY && (byte < '0' || byte > '9') && byte != ' ' && byte != 0)
      valid &= (at == 0 || at == last) && strchr("+-{}ABCDEFGHIJKLMNOPQR", byte);
  }
  if (!valid) recfs_end("number", name, 0);
}

/* A blank or X'00' in a zoned number counts as 0, but not for libcob. This is for a field that will be changed. */
cob_field *recfs_zeroed(cob_field *field) {
  for (size_t at = 0; COB_FIELD_TYPE(field) == COB_TYPE_NUMERIC_DISPLAY && at < field->size; at++)
    if (field->data[at] == ' ' || field->data[at] == 0) field->data[at] = '0';
  return field;
}

/* The same for a field that is only read, so it gives a copy. Values that are in use at once need different slots. */
cob_field *recfs_value(cob_field *field, int slot) {
  static struct { cob_field field; unsigned char bytes[COB_MAX_DIGITS + 1]; } copies[3];
  if (COB_FIELD_TYPE(field) != COB_TYPE_NUMERIC_DISPLAY || field->size > sizeof copies->bytes) return field;
  copies[slot].field = (cob_field){field->size, memcpy(copies[slot].bytes, field->data, field->size), field->attr};
  return recfs_zeroed(&copies[slot].field);
}

void recfs_move(cob_field *from, cob_field *to) {
  int number = COB_FIELD_TYPE(to) & COB_TYPE_NUMERIC || COB_FIELD_TYPE(to) == COB_TYPE_NUMERIC_EDITED;
  cob_move(number ? recfs_value(from, 0) : from, to);
}

/* libcob leaves the result of a division by zero unchanged, even with no ON SIZE ERROR. */
static void dividing(int by_zero, int options) {
  if (by_zero && !(options & COB_STORE_KEEP_ON_OVERFLOW)) recfs_end("zero", "", 0);
}
cob_field *recfs_divisor(cob_field *by, int options) {
  dividing(cob_cmp_int(by, 0) == 0, options);
  return by;
}
/* In an expression, only the storing of the result tells whether there is an ON SIZE ERROR. */
static int divided_by_zero;
void recfs_decimal_div(cob_decimal *into, cob_decimal *by) {
  divided_by_zero |= mpz_sgn(by->value) == 0;
  cob_decimal_div(into, by);
}
int recfs_store(cob_decimal *from, cob_field *into, const int options) {
  dividing(divided_by_zero, options);
  divided_by_zero = 0;
  return cob_decimal_get_field(from, into, options);
}
