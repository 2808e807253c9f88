static double input, output;

void set(double value) { input = value; }

void step(double span) { output = input + span; }

double get(void) { return output; }
