import "../styles/custom-fields.css";
