/* The loops of hand.ts in C, and a step of the spiral-wave model. Prints seconds, then a result. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Not constants, as the generated code's parameters are not. */
volatile double given[] = {2, 1, 1, 0.2, 0.4, 2, 0.6};

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

static double orbit(const char *scheme, long steps, double h) {
  double a = given[0], b = given[1], c = given[2], d = given[3], x = 1, y = 0.3;
  double gain = 1 + h * b, half = h / 2, survival = 1 / (1 + h * d), overH = 1 / h;
  double w1 = 0.05, w2 = 1.2, tangent = (exp(2) + 1) / 4;
  if (!strcmp(scheme, "pesn")) {
    for (long k = 0; k < steps; k++) {
      double s = 1 / (c + x), next = x * gain / (1 + h * b * x + h * a * y * s);
      y = y * survival * (1 + h * x * s);
      x = next;
    }
  } else if (!strcmp(scheme, "mprk22")) {
    for (long k = 0; k < steps; k++) {
      double s = 1 / (c + x), loss = b * x + a * y * s, eaten = x * y * s;
      double u = x * gain / (1 + h * loss), v = (y + h * eaten) * survival, r = 1 / (c + u);
      double next = (x + half * b * (x + u)) * u / (u + half * (x * loss + u * (b * u + a * v * r)));
      y = (y + half * (eaten + u * v * r)) * v / (v + half * d * (y + v));
      x = next;
    }
  } else {
    for (long k = 0; k < steps; k++) {
      double s = 1 / (c + x), loss = b * x + a * y * s, eaten = x * y * s;
      double f = x * (b - loss), g = eaten - d * y, slope = c * y * s * s;
      double z1 = h * (2 * (loss + w1) + ((b - 2 * b * x - a * slope) * f - a * x * s * g) / f);
      double z2 = h * (2 * (d + w2) + (slope * f + (x * s - d) * g) / g);
      double rho1 = overH * (z1 > 2 ? 1 / (tangent * z1 - 1) : z1 / expm1(z1));
      double rho2 = overH * (z2 > 2 ? 1 / (tangent * z2 - 1) : z2 / expm1(z2));
      if (f != 0) x = x * (rho1 + w1 + b) / (rho1 + loss + w1);
      if (g != 0) y = (y * (rho2 + w2) + eaten) / (rho2 + d + w2);
    }
  }
  return x;
}

#define STENCIL(i, left, right) (own * row[i] + mu * (row[left] + row[right]) + mu * (up[i] + down[i]))

/* One stage of Heun's method under zero flux. The second stage averages with what `out` holds. */
static void stage(int n, const double *restrict u, double *restrict out, double mu, int second) {
  double own = 1 - 4 * mu;
  for (int j = 0; j < n; j++, out += n) {
    const double *row = u + j * n, *up = j ? row - n : row, *down = j < n - 1 ? row + n : row;
    if (second) {
      out[0] = 0.5 * (out[0] + STENCIL(0, 0, 1));
      for (int i = 1; i < n - 1; i++) out[i] = 0.5 * (out[i] + STENCIL(i, i - 1, i + 1));
      out[n - 1] = 0.5 * (out[n - 1] + STENCIL(n - 1, n - 2, n - 1));
    } else {
      out[0] = STENCIL(0, 0, 1);
      for (int i = 1; i < n - 1; i++) out[i] = STENCIL(i, i - 1, i + 1);
      out[n - 1] = STENCIL(n - 1, n - 2, n - 1);
    }
  }
}

/* Inlined twice, it is slower by a seventh. */
__attribute__((noinline)) static void diffuse(int n, double *fields, double *scratch, double mu) {
  for (double *field = fields; field < fields + 2 * n * n; field += n * n) {
    stage(n, field, scratch, mu, 0);
    stage(n, scratch, field, mu, 1);
  }
}

static void patankar(int cells, double *fields, double h) {
  double alpha = given[4], beta = given[5], gamma = given[6], half = h / 2;
  double survival = 1 / (1 + h * gamma);
  for (double *p = fields, *q = fields + cells; p < fields + cells; p++, q++) {
    double x = *p, y = *q, s = 1 / (x + alpha), loss = x + y * s, eaten = beta * x * y * s;
    double u = x * (1 + h) / (1 + h * loss), v = (y + h * eaten) * survival, r = 1 / (u + alpha);
    *p = (x + half * (x + u)) * u / (u + half * (x * loss + u * (u + v * r)));
    *q = (y + half * (eaten + beta * u * v * r)) * v / (v + half * gamma * (y + v));
  }
}

#define RATES(f, g, prey, predators) \
  u = prey, v = predators, least = u < least ? u : least, least = v < least ? v : least, eaten = u * v / (u + alpha); \
  double f = u * (1 - u) - eaten, g = beta * eaten - gamma * v

/* The default scheme: RK4 with its tests of sign and error. A cell that fails them spoils the result, with no branch, so that the loop is vectorised. */
static void checkedRk4(int cells, double *fields, double h) {
  double alpha = given[4], beta = given[5], gamma = given[6], half = h / 2, sixth = h / 6;
  double ofEnd = 167000 * h, ofBend = 527 * h;
  for (double *p = fields, *q = fields + cells; p < fields + cells; p++, q++) {
    double x = *p, y = *q, u, v, eaten, least = 0;
    RATES(f1, g1, x, y);
    RATES(f2, g2, x + half * f1, y + half * g1);
    RATES(f3, g3, x + half * f2, y + half * g2);
    RATES(f4, g4, x + h * f3, y + h * g3);
    RATES(f5, g5, x + sixth * (f1 + f4 + 2 * (f2 + f3)), y + sixth * (g1 + g4 + 2 * (g2 + g3)));
    double uRoom = u - ofEnd * fabs(f4 - f5) - ofBend * fabs(f1 + f4 - (f2 + f3));
    double vRoom = v - ofEnd * fabs(g4 - g5) - ofBend * fabs(g1 + g4 - (g2 + g3));
    least = uRoom < least ? uRoom : least, least = vRoom < least ? vRoom : least;
    *p = u + least, *q = v + least;
  }
}

static void spiral(int isDefault, int n, double *fields, double *scratch, long steps, double h) {
  double mu = h / 2 * (n / 400.0) * (n / 400.0);
  for (long k = 0; k < steps; k++) {
    diffuse(n, fields, scratch, mu);
    if (isDefault) checkedRk4(n * n, fields, h);
    else patankar(n * n, fields, h);
    diffuse(n, fields, scratch, mu);
  }
}

int main(int count, char **args) {
  if (count < 4) return 2;
  long steps = atol(args[2]);
  double h = atof(args[3]), best = INFINITY, result = 0;
  int n = 256, isField = !strncmp(args[1], "spiral", 6);
  double *fields = calloc(3 * n * n, sizeof(double));
  for (int round = 0; round < 3; round++) {
    for (int at = 0; isField && at < 2 * n * n; at++) fields[at] = 0.2 + at % 17 / 50.0;
    double began = now();
    if (isField) spiral(!strcmp(args[1], "spiral-safe-rk4"), n, fields, fields + 2 * n * n, steps, h);
    result = isField ? fields[1000] : orbit(args[1], steps, h);
    best = fmin(best, now() - began);
  }
  printf("%.9g %.17g", best, result);
  return 0;
}
