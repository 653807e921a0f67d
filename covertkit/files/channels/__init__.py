"""Bob's channel from a user's file. `formats` tells the file's kind, and hands it to that kind's reader."""
