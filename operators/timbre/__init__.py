"""The colour of a sound: the shape of its spectrum, its roughness and its MFCCs."""
